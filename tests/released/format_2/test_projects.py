"""Projects, examples and sheets of format 2 open whole, and mean what they meant."""

import hashlib

import pytest

from frida_studio import check, load
from tests.released.format_2.frozen import CELLS, read, run, sequence, write
from tests.released.frozen import assert_holds
from tests.released.internals import RESOURCES

EXAMPLES = {
    "board": "054c603b65f16d88732183fdabbd357102faec8587ae52bd91e7fbdfcf16c355",
    "estop": "dede08b8f877f0a6cb0e62cb93b9a5df660dad6aae357510f55e4a7e7dd90437",
    "thesis": "6ae081264290712e0ade6f5a049ddbd5d1d750978a5f5ea6de02e54dd0a9b6f8",
}


@pytest.mark.parametrize("name", [*CELLS, "box-taught"])
def test_a_project_opens_whole_and_stays_so_when_saved_again(name):
    stored = read(f"{name}.frida")
    assert run(f"convert {name}.frida --output again.frida") == 0
    for file in (f"{name}.frida", "again.frida"):
        assert_holds(load(file), stored["project"])
    again = read("again.frida")
    assert again["reference"]["label"] == stored["reference"]["label"]
    assert sequence(again["reference"]["plan"]) == sequence(stored["reference"]["plan"])
    assert sequence(again["plan"]) == sequence(stored["plan"])
    assert check(load("again.frida"), write("plan.json", again["plan"])) == []


@pytest.mark.parametrize("name", CELLS)
def test_what_a_project_leaves_out_keeps_its_released_default(name):
    assert_holds(load(f"typed/{name}.frida"), read(f"{name}.frida")["project"])


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_stays_byte_for_byte_and_opens_whole(name):
    file = RESOURCES / "examples" / f"{name}.frida"
    assert hashlib.sha256(file.read_bytes()).hexdigest() == EXAMPLES[name]
    assert_holds(load(f"example:{name}"), read(file)["project"])


def test_a_sequence_sheet_with_two_hands_and_tool_changes_gives_its_order_and_stations():
    flags = "--sequence process-sequence.csv --objective cycle --work-limit 0.2 --output plan.json"
    assert run(f"evaluate process.frida {flags}") == 0
    assert sequence(read("plan.json")) == sequence(read("plans/process-cycle.json"))


def test_the_log_of_a_released_program_gives_its_times():
    assert run("times import box.frida --sheet box-log.csv --output measured.frida") == 0
    project = load("measured.frida")
    base, board = project.assembly.parts
    assert (base.pick.measured_ms.left, base.pick.measured_ms.right) == (500, None)
    assert (board.steps[0].measured_ms.left, board.steps[0].measured_ms.right) == (None, 500)
    left = {"jig": {"jig": 600}}
    right = {"boards": {"camera": 780}, "camera": {"jig": 1280}, "jig": {"jig": 1130, "out": 1050}}
    assert (project.surveys[-1].left, project.surveys[-1].right) == (left, right | {"out": {"boards": 1580}})
