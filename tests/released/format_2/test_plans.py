"""A released plan for real arms keeps its arms, order and stations, though it may be moved and timed anew."""

import csv
from pathlib import Path

import numpy as np
import pytest

from frida_studio import check, load
from tests.released.format_2.frozen import CELLS, read, run, sequence, write
from tests.released.frozen import assert_holds
from tests.released.internals import read_plan, tcp_positions

OBJECTIVES = ["makespan", "cycle"]
SOURCES = {name: f"{name}.frida" for name in CELLS} | {name: f"example:{name}" for name in ("thesis", "board")}
CONVERTED = ["starter", "frida", "gearmotor"]
"""Examples for the top view, switched to real arms. The positions of `estop` are only a picture, and have no plan."""


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("name", SOURCES)
def test_a_plan_is_checked_exported_and_taught_as_its_sequence(name, objective):
    plan = f"plans/{name}-{objective}.json"
    assert run(f"check {SOURCES[name]} --plan {plan}") == 0
    assert run(f"export {SOURCES[name]} --plan {plan} --format rapid --output rapid") == 0
    assert run(f"teach {SOURCES[name]} --plan {plan} --rapid rapid --output new.frida") == 0
    taught = read("new.frida")["plan"]
    assert (taught["objective"], sequence(taught)) == (objective, sequence(read(plan)))


@pytest.mark.parametrize("name", CONVERTED)
def test_the_plans_for_a_converted_example_stay_valid(name):
    assert run(f"convert example:{name} --collisions arms --output cell.frida") == 0
    for objective in OBJECTIVES:
        assert check(load("cell.frida"), f"plans/{name}-{objective}.json") == []


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_plan_from_above_with_two_hands_and_tools_keeps_its_times(objective):
    plan = Path(f"plans/estop-{objective}.json")
    assert_holds(read_plan(plan), read(plan))
    assert run(f"export example:estop --plan {plan.as_posix()} --format csv --output order.csv") == 0


@pytest.mark.parametrize("kind", ["csv", "html", "motion"])
def test_the_plan_in_a_project_is_exported(kind):
    file = Path("report.html" if kind == "html" else "table.csv")
    assert run(f"export process.frida --format {kind} --output {file}") == 0
    assert ("left_7" if kind == "motion" else "Tester") in file.read_text("utf-8")


def test_a_plan_is_kept_in_the_next_solve():
    flags = "--keep plans/in-the-air-makespan.json --objective cycle --workers 1 --work-limit 0.05 --output next.json"
    assert run(f"solve in-the-air.frida {flags}") == 0
    kept, found = sequence(read("plans/in-the-air-makespan.json")), sequence(read("next.json"))
    assert all(set(found[arm]) == set(kept[arm]) for arm in kept)


def visit(plan, task):
    return next(each for visits in plan["arms"].values() for each in visits if each["task"] == task)


def between_ms(plan, first, second):
    return visit(plan, second)["start_ms"] - visit(plan, first)["end_ms"]


def with_a_longer_cure(project, plan):
    project["assembly"]["parts"][0]["steps"][0]["then_wait_ms"] = between_ms(plan, "press", "lid.place") + 100


def with_a_longer_machine_run(project, plan):
    project["assembly"]["parts"][1]["steps"][0]["then_wait_ms"] = between_ms(plan, "test", "test.again") + 100


def with_a_longer_minimum_delay(project, plan):
    project["assembly"]["links"][0]["least_ms"] = between_ms(plan, "lid.place", "box.pick") + 100


def with_a_shorter_maximum_delay(project, plan):
    project["assembly"]["links"][0]["most_ms"] = between_ms(plan, "lid.place", "box.pick") - 100


def with_a_task_cut_short(project, plan):
    visit(plan, "lid.pick")["end_ms"] -= 100


def with_the_helper_too_late(project, plan):
    for moment in ("start_ms", "end_ms"):
        visit(plan, "support:press")[moment] += 100


def with_the_lid_below_the_base(project, plan):
    project["assembly"]["sub_assemblies"][0]["children"].reverse()


def without_a_task(project, plan):
    plan["arms"]["right"].remove(visit(plan, "lid.pick"))


def with_a_pin_to_the_other_arm(project, plan):
    project["assembly"]["sub_assemblies"][0]["arm"] = "right"


def with_another_tool_needed(project, plan):
    project["assembly"]["sub_assemblies"][0]["needs_tool"] = "Tongs"


def with_a_wider_maximum_delay(project, plan):
    project["assembly"]["links"][0]["most_ms"] *= 2


BREAKS = [
    with_a_longer_cure,
    with_a_longer_machine_run,
    with_a_longer_minimum_delay,
    with_a_shorter_maximum_delay,
    with_a_task_cut_short,
    with_the_helper_too_late,
    with_the_lid_below_the_base,
    without_a_task,
    with_a_pin_to_the_other_arm,
    with_another_tool_needed,
]


@pytest.mark.parametrize("edit", [*BREAKS, with_a_wider_maximum_delay])
def test_a_rule_that_needs_no_motion_is_checked_on_the_stored_times(edit):
    """Several of these would vanish in a new timing. The last edit breaks nothing, so no edit is refused as such."""
    project, plan = read("process.frida")["project"], read("plans/process-makespan.json")
    del plan["fingerprint"]
    edit(project, plan)
    write("edited.frida", {"format": "frida-project", "version": 2, "project": project})
    write("edited.json", plan)
    assert run("check edited.frida --plan edited.json") == (1 if edit in BREAKS else 0)


def read_motion(file):
    header, *rows = csv.reader(Path(file).read_text("ascii").splitlines())
    return header, np.array(rows, dtype=float)


@pytest.mark.parametrize("file", ["box-motion.csv", "new.csv"])
def test_a_motion_file_keeps_its_columns_and_covers_one_cycle(file):
    """The released file is held to the same, which shows that no more is asked than it gave."""
    assert run("export box.frida --format motion --output new.csv") == 0
    header, rows = read_motion(file)
    assert header == read_motion("box-motion.csv")[0]
    steps_ms = np.diff(rows[:, 0])
    assert rows[0, 0] == 0 and set(steps_ms[:-1]) == {20} and 0 < steps_ms[-1] <= 20
    assert rows[-1, 1:] == pytest.approx(rows[0, 1:], abs=0.01)
    points = {station.id: (station.x, station.y, station.z) for station in load("box.frida").cell.stations}
    for arm, station in [("left", "bases"), ("right", "boards"), ("right", "out")]:
        tcps = tcp_positions(arm, rows[:-1, [header.index(f"{arm}_{axis}") for axis in range(1, 8)]])
        is_there = np.linalg.norm(tcps - points[station], axis=2).min(axis=1) < 0.5
        assert (is_there & ~np.roll(is_there, 1)).sum() == 1, f"the {arm} arm comes to {station} once"
