import pytest

from frida_studio import api
from tests.formats.rapid.cell import good_plan
from tests.formats.rapid.real_cell import RealCell


@pytest.fixture(scope="session")
def thesis(irb14000, compiled):
    project = api.load("example:thesis")
    return RealCell(project, good_plan(project, "cycle"))
