import gc
import os

import pytest

from frida_studio.solver import wait_for_annealer
from tests import outside

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_collection_finish():
    gc.freeze()  # Each full collection would look through all that has been imported.


@pytest.fixture(scope="session")
def yumi():
    """The folder of the YuMi benchmark data."""
    return outside.path("yumi/records.csv").parent


@pytest.fixture(scope="session")
def compiled():
    """For a test that needs the fast search."""
    wait_for_annealer()


@pytest.fixture(scope="session")
def irb14000():
    """The folder of the real robot's poses and meshes."""
    return outside.path("irb14000/poses.csv").parent
