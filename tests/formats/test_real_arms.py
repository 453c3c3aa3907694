"""Project files, sheets and the report for a project on real arms."""

import json
from dataclasses import replace

import pytest

from frida_studio import solve
from frida_studio.formats.project_file import read_work
from frida_studio.formats.report import write_report
from frida_studio.formats.sheets.sequences.sheet import read_sequence, write_sequence
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.formats.sheets.times.template import template_sheets, write_template
from frida_studio.model import HOME_TASK, Arm, Cell, Obstacle, Project, Settings
from frida_studio.model.edits.obstacles import with_obstacles
from frida_studio.model.edits.times import with_travel_times
from frida_studio.planning import Visit, compile_project
from frida_studio.planning.compiling.fingerprint import fingerprint
from tests.builders import on_real_arms, two_sided

POST = Obstacle(id="post", name="<Post>", x=600, y=550)
PROJECT = with_obstacles(on_real_arms(two_sided()), POST).changed(settings=Settings(workers=1, work_limit=0.01))


@pytest.fixture(scope="module")
def plan(compiled):
    return solve(PROJECT)


def test_a_new_project_has_real_arms_and_a_file_without_a_cell_has_not(tmp_path):
    (tmp_path / "old.frida").write_text(json.dumps({"format": "frida-project", "version": 1, "project": {}}))
    old = read_work(tmp_path / "old.frida").project
    assert Project().has_real_arms and old.cell == Cell() and not old.has_real_arms
    assert fingerprint(old) != fingerprint(Project())


def test_only_an_obstacles_name_has_no_bearing_on_a_plan():
    assert fingerprint(with_obstacles(PROJECT, POST.changed(name="Mast"))) == fingerprint(PROJECT)
    assert fingerprint(with_obstacles(PROJECT, POST.changed(height=401))) != fingerprint(PROJECT)


@pytest.mark.parametrize("name", ["times.csv", "times.xlsx"])
def test_the_templates_estimates_do_not_read_back_as_measured(tmp_path, name):
    move = Arm.LEFT, "tray1", "fixture1"
    write_template(tmp_path / name, with_travel_times(PROJECT, {move: 9000}))
    times = read_times(tmp_path / name, PROJECT)
    assert (times.travel, times.durations) == ({move: 9000}, {})


def test_the_template_has_the_estimates_that_plans_use():
    problem, rows = compile_project(PROJECT), template_sheets(PROJECT)["Travel, right arm"][1:]
    index = {station.name: number for number, station in enumerate(problem.stations)}
    assert len(rows) == 4 * 4
    for arm, origin, target, _, seconds in rows:
        assert problem.travel_ms[Arm(arm)][index[origin]][index[target]] == round(1000 * seconds)


def test_stepping_aside_survives_the_sequence_sheet(plan, tmp_path):
    steps = {arm: Visit(HOME_TASK, arm.aside, *[plan.period_ms] * 3) for arm in Arm}
    plan = replace(plan, arms={arm: (*plan.arms[arm], steps[arm], steps[arm]) for arm in Arm})
    write_sequence(tmp_path / "order.csv", compile_project(PROJECT), plan)
    assert "Step aside" in (tmp_path / "order.csv").read_text(encoding="utf-8")
    assert read_sequence(tmp_path / "order.csv", compile_project(PROJECT)).stops == plan.sequence()


def test_the_report_has_obstacles_and_real_reach(plan, tmp_path):
    write_report(tmp_path / "report.html", PROJECT, plan)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;Post&gt;, from 0 to 400 mm" in page and "<Post>" not in page
    assert "The left arm reaches it with the gripper. The right arm does not reach it" in page
