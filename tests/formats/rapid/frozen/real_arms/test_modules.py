"""The files of a program for real arms."""

import re
import shutil

import pytest

from frida_studio.cli import main
from frida_studio.errors import InputError
from frida_studio.formats.project_file import Work, write_work
from frida_studio.formats.rapid import lint
from frida_studio.formats.rapid.frozen.real_arms.templates import has_released_templates
from frida_studio.formats.rapid.rendering import BUILT_IN_TEMPLATES
from frida_studio.model import Arm
from tests.builders import on_real_arms, two_sided
from tests.formats.awkward import awkward_project
from tests.formats.rapid.cell import first_plan, with_rapid
from tests.formats.rapid.real_cell import RealCell, frozen_export
from tests.formats.rapid.syntax import rapidchecker
from tests.released.frozen import SAMPLES


@pytest.fixture(scope="module")
def small(compiled):
    project = on_real_arms(two_sided())
    return project, first_plan(project, "makespan")


def exported(project, plan, folder, **settings):
    export = frozen_export(with_rapid(project, **settings), plan, folder)
    export.write()
    return export


def test_an_outside_parser_accepts_every_module(thesis, tmp_path):
    """It is slow, so the right arm's modules and other settings are left to benchmarks/programs.py."""
    signals = {role: f"s_{role}" for role in ("start", "stop", "busy", "done", "fault")}
    export = exported(thesis.project, thesis.given_plan, tmp_path, signals=signals, integrated_vision=True)
    assert export.notes == thesis.export.notes
    result = rapidchecker(tmp_path / "T_ROB_L")
    assert result.returncode == 0, result.stdout + result.stderr


def test_awkward_names_give_a_program_that_runs(irb14000, compiled):
    project = on_real_arms(awkward_project())
    assert RealCell(project, first_plan(project), log_times=True).load(0, products=1).run().faults() == []


def test_every_global_name_is_frida_s_own_or_a_station_s(thesis):
    names = [name for module in thesis.modules[Arm.LEFT] for name in lint.declared_in(module)]
    assert [name for name in names if not re.search("frida|^(pAt|jAt|jAbove|Do|Photo)_", name, re.I)] == ["main"]


def test_modules_for_real_arms_do_not_outlast_an_export_in_another_mode(small, tmp_path):
    exported(*small, tmp_path)
    assert (
        len(list(tmp_path.glob("T_ROB_L/*.mod"))) == (tmp_path / "T_ROB_L/T_ROB_L.pgf").read_text().count(".mod") == 7
    )
    exported(two_sided(), first_plan(two_sided()), tmp_path)
    assert len(list(tmp_path.glob("T_ROB_L/*.mod"))) == 3


def test_copies_of_the_templates_give_the_same_files(small, tmp_path):
    shutil.copytree(BUILT_IN_TEMPLATES, tmp_path / "own", ignore=shutil.ignore_patterns("program"))
    copied = exported(*small, tmp_path / "one", templates=str(tmp_path / "own"))
    assert copied.files == exported(*small, tmp_path / "two").files


def test_templates_for_the_other_modes_are_not_used_and_that_is_said(small, tmp_path):
    *_, note = exported(*small, tmp_path, templates=str(SAMPLES / "templates")).notes
    assert note.startswith("Not used") and "sync.mod.j2" in note
    assert "FridaGoHome" in (tmp_path / "T_ROB_L/FridaSync.mod").read_text()


@pytest.mark.parametrize(
    "settings",
    [
        {"entry": "Open"},
        {"entry": "FridaGoHome"},
        {"signals": {"busy": "main"}},
        {"signals": {"done": "IF"}},
        {"signals": {"stop": "answer"}},
    ],
)
def test_a_name_that_the_program_needs_is_refused(small, tmp_path, settings):
    with pytest.raises(InputError, match="would not load"):
        exported(*small, tmp_path, **settings)


@pytest.mark.parametrize(
    ("signals", "complaint"),
    [
        ("start=diGo,FAULT=doBad", ""),
        ("begin=diGo", "is not like"),
        ("busy=a,done=A", "2 times"),
        ("busy=do;1", "cannot be called"),
    ],
)
def test_signals_and_the_log_have_flags(small, tmp_path, capsys, signals, complaint):
    write_work(tmp_path / "cell.frida", Work(*small))
    flags = ["--format", "rapid", "--output", str(tmp_path), "--log-times", "--signals", signals]
    flags += ["--templates", str(SAMPLES / "format-2" / "templates")]
    try:
        status = main(["export", str(tmp_path / "cell.frida"), *flags])
    except SystemExit as refusal:
        status = refusal.code
    assert status == (2 if complaint else 0)
    assert complaint in capsys.readouterr().err
    if not complaint:
        text = (tmp_path / "T_ROB_L/FridaSync.mod").read_text()
        assert all(words in text for words in ("WaitDI diGo,1;", "SetDO doBad,1;", "bFridaLogs:=TRUE"))


@pytest.mark.parametrize(
    ("name", "is_released"),
    [("arms_hand.mod.j2", True), ("rules.j2", True), ("banner.j2", False), ("arms_old.txt", False)],
)
def test_only_a_template_of_the_released_program_asks_for_it(tmp_path, name, is_released):
    (tmp_path / name).touch()
    assert has_released_templates(tmp_path) is is_released
