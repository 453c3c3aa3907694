"""A project with the released templates is solved for one product at a time, so that it can still be exported."""

import shutil
import threading

import pytest

from frida_studio import api
from frida_studio.cli import main
from frida_studio.formats.plan_file import read_plan
from frida_studio.formats.project_file import Work, write_work
from frida_studio.formats.rapid.capping import CAPPED, capped_for_export
from frida_studio.formats.rapid.rendering import BUILT_IN_TEMPLATES
from frida_studio.model import Objective
from frida_studio.workflows import background_jobs
from tests.formats.rapid.cell import with_rapid
from tests.overlapping import board_line

PLAIN = board_line(nests=2, collisions="arms", work_limit=0.05, workers=1)
PROJECT = with_rapid(PLAIN, templates="own")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "own").mkdir()
    shutil.copy(next(BUILT_IN_TEMPLATES.rglob("arms_site.mod.j2")), tmp_path / "own")
    write_work(tmp_path / "line.frida", Work(PROJECT))
    return tmp_path / "line.frida"


def test_without_such_templates_the_products_overlap():
    assert api.solve(PLAIN).in_work > 1


def test_the_commands_solve_and_export_it_without_a_flag(file, capsys):
    plan = file.with_name("plan.json")
    assert main(["solve", str(file), "--output", str(plan)]) == 0
    assert read_plan(plan).in_work == 1 and "capped at 1" in capsys.readouterr().out
    write_work(file, Work(with_rapid(board_line(collisions="arms", work_limit=0.02, workers=1), templates="own")))
    folder = file.with_name("rapid")
    assert main(["solve", str(file), "--output", str(plan)]) == 0
    assert main(["export", str(file), "--plan", str(plan), "--format", "rapid", "--output", str(folder)]) == 0


def test_the_api_caps_a_loaded_project_and_one_whose_folder_has_a_full_path(file, caplog):
    assert api.load(file).settings.max_in_work == 1
    assert api.solve(with_rapid(PLAIN, templates=str(file.with_name("own")))).in_work == 1
    assert caplog.messages.count(CAPPED) == 2


def test_the_windows_solve_is_capped_but_not_the_problem_that_it_keeps(file):
    reports = []
    plan = background_jobs.solve(PROJECT, file, None, None, threading.Event(), reports.append)
    assert plan.in_work == 1 and CAPPED in reports
    assert [each.max_stage for each in reports if hasattr(each, "tasks")] == [None]


@pytest.mark.parametrize("settings", [{"max_in_work": 3}, {"products_per_cycle": 2}, {"objective": Objective.MAKESPAN}])
def test_her_own_choice_stands(file, settings):
    project = PROJECT.changed(settings=PROJECT.settings.changed(**settings))
    assert capped_for_export(project, file, pytest.fail) is project


def test_todays_templates_or_a_missing_folder_bring_no_cap(file):
    file.with_name("own").joinpath("arms_site.mod.j2").unlink()
    assert capped_for_export(PROJECT, file, pytest.fail) is capped_for_export(PROJECT, None, pytest.fail) is PROJECT


def test_a_top_view_project_is_capped_only_if_it_could_be_exported():
    said = []
    assert capped_for_export(board_line(run_ms=0), None, said.append).settings.max_in_work == 1
    assert capped_for_export(board_line(), None, said.append).settings.max_in_work is None
    assert said == [CAPPED]
