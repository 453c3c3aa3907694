import shutil

import pytest

from tests.released.format_2.frozen import SAMPLES


@pytest.fixture(autouse=True)
def in_a_copy_of_the_samples(tmp_path, monkeypatch):
    """Commands write beside a project, and the samples must stay as they are."""
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))
