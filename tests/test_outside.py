"""Outside data is reached in one way only, so that hiding it proves the suite for a clone that lacks it."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests import outside

TESTS = Path(__file__).parent
FOLDER = outside.FOLDER.name


def ways_round(source):
    """The lines that name the folder in a path, name one of its variables, or borrow the module's own path."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            is_found = node.value in outside.VARIABLES.values() or re.search(
                rf"(^|[/\\]){FOLDER}[/\\]|[/\\]{FOLDER}$", node.value
            )
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            is_found = repr(FOLDER) in map(ast.unparse, (node.left, node.right))
        elif isinstance(node, ast.Call):
            is_found = re.search("(Path|join|joinpath|with_name)$", ast.unparse(node.func)) and any(
                ast.unparse(each) == repr(FOLDER) for each in node.args
            )
        else:
            is_found = isinstance(node, ast.Attribute) and ast.unparse(node) in ("outside.FOLDER", "outside._place")
        if is_found:
            yield node.lineno


def test_no_other_file_spells_the_way_to_the_data():
    files = sorted({*TESTS.rglob("*.py")} - {Path(__file__), Path(outside.__file__)})
    found = [f"{file.relative_to(TESTS)}:{line}" for file in files for line in ways_round(file.read_text("utf-8"))]
    assert found == [], "use outside.path()"


@pytest.mark.parametrize(
    "source",
    [
        'ROOT / "shared" / "cases"',
        'ROOT / "shared/cases"',
        'open("../shared/cases/x.csv")',
        'Path("..", "shared")',
        'os.environ.get("YUMI_DATA")',
        'outside.FOLDER / "cases"',
    ],
)
def test_a_way_round_is_found(source):
    assert list(ways_round(source))


@pytest.fixture
def data(tmp_path, monkeypatch):
    (tmp_path / "cases").mkdir()
    (tmp_path / "cases" / "one.csv").touch()
    monkeypatch.setattr(outside, "FOLDER", tmp_path)
    monkeypatch.delenv(outside.HIDE, raising=False)
    return tmp_path


def test_what_is_present_is_given_and_what_is_absent_skips(data):
    assert outside.has("cases/one.csv") and outside.path("cases/one.csv") == data / "cases" / "one.csv"
    with pytest.raises(pytest.skip.Exception, match=r"two\.csv"):
        outside.path("cases/two.csv")


def test_a_variable_moves_its_folder_and_hiding_covers_that_too(data, monkeypatch):
    monkeypatch.setenv("YUMI_DATA", str(data / "cases"))
    assert outside.has("yumi/one.csv")
    monkeypatch.setenv(outside.HIDE, "1")
    for name in ("yumi/one.csv", "cases/one.csv"):
        with pytest.raises(pytest.skip.Exception, match=outside.HIDE):
            outside.path(name)


SUITE = """
import pytest
from tests import outside

def test_alone():
    pass

def test_with_data():
    outside.path("yumi")

@pytest.mark.parametrize("case", ["listed"] if outside.has("yumi") else [])
def test_from_data(case):
    pass
"""


def test_two_runs_pass_each_test_once(tmp_path):
    def passed_in(hidden, flag):
        variables = {outside.HIDE: hidden, "YUMI_DATA": str(tmp_path), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        result = subprocess.run(
            [sys.executable, "-m", "pytest", "-p", "tests.passed", f"{flag}=passed.txt", "-rp"],
            cwd=tmp_path,
            env=os.environ | variables | {"PYTHONPATH": str(TESTS.parent)},
            capture_output=True,
            text=True,
            check=True,
        )
        return re.findall(r"PASSED \S+::(\S+)", result.stdout)

    (tmp_path / "test_suite.py").write_text(SUITE)
    assert passed_in("1", "--note-passed") == ["test_alone"]
    assert passed_in("0", "--leave-out") == ["test_with_data", "test_from_data[listed]"]
