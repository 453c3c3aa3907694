"""Taught modules and users' templates of the first release still serve."""

import shutil

import pytest

from tests.released.frozen import MODES, SAMPLES
from tests.released.internals import (
    PRODUCTS,
    Arm,
    SimulatedCell,
    lint,
    prepare_export,
    read_text,
    read_work,
    with_rapid,
)

TASKS = {Arm.LEFT: "T_ROB_L", Arm.RIGHT: "T_ROB_R"}
SITES = [f"{task}/FridaSite.mod" for task in TASKS.values()]
TEMPLATES = sorted(path.name for path in (SAMPLES / "templates").iterdir())


def exported(name, folder, **settings):
    work = read_work(SAMPLES / f"{name}.frida")
    export = prepare_export(with_rapid(work.project, products=PRODUCTS, **settings), work.plan, folder)
    export.write()
    return export


def assert_runs(name, folder):
    """The modules in the folder declare each name once, and make their products safely however long things take."""
    work = read_work(SAMPLES / f"{name}.frida")
    modules = {arm: [read_text(path) for path in sorted((folder / task).glob("*.mod"))] for arm, task in TASKS.items()}
    for texts in modules.values():
        assert [fault for fault in lint.errors(texts) if "outside ASCII" not in fault] == []
        assert [unknown for text in texts for unknown in lint.undeclared(text, texts)] == []
    assert SimulatedCell(work.project, work.plan).load(0, modules).run().faults() == []


@pytest.mark.parametrize("name", MODES)
def test_a_stored_plan_exports_the_same_files_and_runs(name, tmp_path):
    exported(name, tmp_path)
    written = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")}
    assert written == {"SETUP.txt"} | {
        f"{task}/{file}"
        for task in TASKS.values()
        for file in (f"{task}.pgf", "FridaCycle.mod", "FridaSync.mod", "FridaSite.mod")
    }
    assert_runs(name, tmp_path)


def test_taught_site_modules_are_kept_and_run_with_the_new_modules(tmp_path):
    """In the right arm's module, both cups share their targets at the tray and at the camera."""
    shutil.copytree(SAMPLES / "taught", tmp_path, dirs_exist_ok=True)
    assert exported("swept", tmp_path).kept == SITES
    for site in SITES:
        assert (tmp_path / site).read_bytes() == (SAMPLES / "taught" / site).read_bytes()
    assert_runs("swept", tmp_path)


def test_untouched_site_modules_are_known_as_such_and_replaced(tmp_path):
    shutil.copytree(SAMPLES / "untouched", tmp_path, dirs_exist_ok=True)
    assert exported("swept", tmp_path, hand="hand").kept == []
    assert all("Hand_GripInward" in read_text(tmp_path / site) for site in SITES)


@pytest.mark.parametrize("name", ["swept", "stations", "zones"])
def test_copies_of_all_templates_give_a_program_that_runs(name, tmp_path):
    exported(name, tmp_path, templates=str(SAMPLES / "templates"))
    assert_runs(name, tmp_path)
    assert "TO VERIFY" in read_text(tmp_path / "SETUP.txt")


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_copy_of_one_template_works_with_the_built_in_others(template, tmp_path):
    shutil.copy(SAMPLES / "templates" / template, tmp_path)
    exported("swept", tmp_path / "out", templates=str(tmp_path))
    assert_runs("swept", tmp_path / "out")


def test_templates_find_every_value_under_its_released_name():
    work = read_work(SAMPLES / "stations.frida")
    project = with_rapid(work.project, templates=str(SAMPLES / "every-value"))
    files = prepare_export(project, work.plan, SAMPLES / "never written").files
    lines = files["SETUP.txt"].splitlines()
    assert [line for line in read_text(SAMPLES / "every-value.txt").splitlines() if line not in lines] == []
    assert "! Box: R is the right arm, in T_ROB_R, every 37.96 s" in files["T_ROB_R/FridaCycle.mod"]
