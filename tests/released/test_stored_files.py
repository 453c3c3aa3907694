"""Released projects, plans and sheets open whole, and mean what they meant."""

import hashlib
import json

import pytest

from frida_studio import check, load
from tests.released.frozen import MODES, SAMPLES, assert_holds, stored
from tests.released.internals import RESOURCES, Arm, exportable, main, measured_ms, read_plan, read_work, write_work

EXAMPLES = {
    "frida": "d98d26b117b83a65e5b7515edc921a63687a3bf7b2b7c9d9143d7bda457747a6",
    "gearmotor": "0be77504189722bac445bd625eaa42b3fff92133550b6545547cac6d29f529eb",
    "starter": "cdfd7813db102ae2ce183d51c060392168620db933244b1ca89498e3a43e75ae",
}


def assert_valid_and_current(project, plan):
    assert check(project, plan) == []
    assert exportable(project, plan).problem.fingerprint == plan.fingerprint


@pytest.mark.parametrize("name", MODES)
def test_a_project_opens_whole_and_stays_so_when_saved_again(name, tmp_path):
    opened = read_work(SAMPLES / f"{name}.frida")
    write_work(tmp_path / "again.frida", opened)
    for work in (opened, read_work(tmp_path / "again.frida")):
        assert_holds(work, stored(f"{name}.frida"))
        assert work.project.cell.collisions == MODES[name]
        assert_valid_and_current(work.project, work.plan)
        assert_valid_and_current(work.project, work.reference.plan)


def test_what_a_project_leaves_out_keeps_its_released_default():
    assert_holds(load(SAMPLES / "minimal.frida"), stored("minimal-saved.frida")["project"])


def test_a_project_without_a_cell_is_swept_too(tmp_path):
    (tmp_path / "empty.frida").write_text(json.dumps({"format": "frida-project", "version": 1, "project": {}}))
    assert load(tmp_path / "empty.frida").cell.collisions == "swept"


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_stays_byte_for_byte(name):
    assert hashlib.sha256((RESOURCES / "examples" / f"{name}.frida").read_bytes()).hexdigest() == EXAMPLES[name]


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_plan_for_an_example_stays_valid_and_current(name):
    plan = read_plan(SAMPLES / f"{name}-plan.json")
    assert_holds(plan, stored(f"{name}-plan.json"))
    assert_valid_and_current(load(f"example:{name}"), plan)


def test_a_sequence_sheet_gives_its_order_and_stations(tmp_path):
    project, output = SAMPLES / "swept.frida", tmp_path / "plan.json"
    flags = ["--sequence", SAMPLES / "sequence.csv", "--objective", "travel", "--work-limit", 60, "--output", output]
    assert main(["evaluate", *map(str, [project, *flags])]) == 0
    plan, exported = read_plan(output), read_work(project).plan
    assert plan.sequence() == exported.sequence()
    assert plan.travel_ms == exported.travel_ms


@pytest.mark.parametrize("sheet", ["times.csv", "times.xlsx"])
def test_a_times_template_gives_its_measured_times_and_no_estimate(sheet, tmp_path):
    data, source, output = stored("swept.frida"), tmp_path / "unmeasured.frida", tmp_path / "measured.frida"
    del data["project"]["surveys"], data["project"]["assembly"]["parts"][1]["steps"][1]["measured_ms"]
    source.write_text(json.dumps(data))
    assert main(["times", "import", str(source), "--sheet", str(SAMPLES / sheet), "--output", str(output)]) == 0
    project, original = load(output), load(SAMPLES / "swept.frida")
    assert project.assembly == original.assembly != load(source).assembly
    assert [measured_ms(project, arm) for arm in Arm] == [{("tray1", "fixture1"): 2500}, {("tray1", "tray1"): -1}]
