"""Released programs for real arms are read and exported over, and users' `arms_` templates still serve."""

import shutil
from pathlib import Path

import pytest

from frida_studio import load
from tests.released.format_2.frozen import CELLS, SAMPLES, TASKS, code, modules, read, run, sequence
from tests.released.internals import run_on_real_arms

PRODUCTS = 4
"""One more than the output of `process` holds."""
TEMPLATES = sorted(path.name for path in (SAMPLES / "templates").glob("arms_*.mod.j2"))
TAUGHT = {
    ("bases", "left"): (338.42, 294.87, 1.25, 2),
    ("jig", "left"): (322.1, 1.3, 0.4, 15.5),
    ("jig", "right"): (322.7, 0.9, 0.2, 15.5),
    ("out", "right"): (474, -3, 0, 0),
    ("boards", "right"): (330, -300, 0, 0),
}
"""x, y, z and the turn. `out` was taught by its object frame, and `boards` not at all."""


def assert_works(name, folder, with_meshes=False):
    faults, pendant = run_on_real_arms(Path(f"{name}.frida"), modules(folder), PRODUCTS, with_meshes)
    assert faults == []
    return pendant


def taught_program():
    shutil.copytree("untouched", "robot")
    return shutil.copytree("taught", "robot", dirs_exist_ok=True)


def backup():
    saved = taught_program()
    for number, task in enumerate(TASKS.values(), start=1):
        shutil.copytree(Path(saved, task), f"backup/RAPID/TASK{number}/PROGMOD")
        Path(f"backup/RAPID/TASK{number}/PROGMOD/{task}.pgf").unlink()
    return "backup"


def working_point(project, id, arm):
    station = next(each for each in project.cell.stations if each.id == id)
    offset = getattr(station.offsets, arm)
    return [getattr(station, axis) + getattr(offset, axis, 0) for axis in ("x", "y", "z", "rotation")]


def mark(template):
    """As a user would change it."""
    text = template.read_text("utf-8")
    template.write_text(text.replace("ENDMODULE", f"    ! Our own {template.name}\nENDMODULE"), "utf-8")


@pytest.mark.parametrize("name", [*CELLS, "box-taught"])
def test_a_stored_plan_exports_a_program_that_works(name):
    assert run(f"export {name}.frida --format rapid --output rapid") == 0
    assert sequence(read(f"{name}.exported.json")) == sequence(read(f"{name}.frida")["plan"])
    files = ["SETUP.txt", *(f"{task}/Frida{module}.mod" for task in TASKS.values() for module in ("Cycle", "Site"))]
    assert [file for file in files if not Path("rapid", file).is_file()] == []
    assert_works(name, "rapid")


def test_an_untouched_program_moves_no_station():
    assert run("teach box.frida --rapid untouched --output new.frida") == 0
    project, drawn = load("new.frida"), load("box.frida")
    for id, arm in TAUGHT:
        assert working_point(project, id, arm) == pytest.approx(working_point(drawn, id, arm), abs=0.01)


def test_an_untouched_program_is_known_as_such_and_replaced():
    assert run("export box.frida --format rapid --hand hand --output untouched") == 0
    assert "Hand_GripInward" in code("untouched") and "g_GripIn" not in code("untouched")
    assert_works("box", "untouched")


@pytest.mark.parametrize("saved", [taught_program, backup])
def test_taught_work_objects_are_read(saved):
    assert run(f"teach box.frida --rapid {saved()} --output new.frida") == 0
    project = load("new.frida")
    for (id, arm), point in TAUGHT.items():
        assert working_point(project, id, arm) == pytest.approx(point, abs=0.01)
    assert sequence(read("new.frida")["plan"]) == sequence(read("box.frida")["plan"])


def test_teach_finds_the_released_record_of_the_last_export():
    shutil.copy("typed/box.frida", "cell.frida")
    shutil.copy("plans/box-makespan.json", "cell.exported.json")
    assert run(f"teach cell.frida --rapid {taught_program()} --output cell.frida") == 0
    assert sequence(read("cell.frida")["plan"]) == sequence(read("plans/box-makespan.json"))


@pytest.mark.parametrize("flags", ["", "--templates templates"])
@pytest.mark.parametrize("name", ["box", "box-taught"])
def test_a_taught_and_edited_site_module_carries_over_into_the_next_export(name, flags):
    """`box` is taught now, and `box-taught` was by the release."""
    folder = taught_program()
    if name == "box":
        assert run(f"teach box.frida --rapid {folder} --output box.frida") == 0
    assert run(f"export {name}.frida --format rapid {flags} --output {folder}") == 0
    assert "PRESS_DWELL:=0.45" in code(folder)
    assert assert_works(name, folder).count("Pressed") == PRODUCTS


def test_an_export_before_teach_loses_nothing_of_a_taught_module():
    folder = taught_program()
    assert run(f"export box.frida --format rapid --output {folder}") in (0, 1)
    assert all(text in code(folder) for text in ("338.42", "PRESS_DWELL:=0.45", "PROC CountPress"))


@pytest.mark.parametrize("name", CELLS)
def test_copies_of_all_templates_give_a_program_that_works(name):
    for template in TEMPLATES:
        mark(Path("templates", template))
    assert run(f"export {name}.frida --format rapid --templates templates --output rapid") == 0
    unused = {template for template in TEMPLATES if f"Our own {template}" not in code("rapid")}
    assert unused <= ({"arms_rules.mod.j2"} if name == "box" else set())
    assert_works(name, "rapid")


def test_nothing_touches_in_the_program_from_those_copies(irb14000):
    assert run("export box.frida --format rapid --templates templates --output rapid") == 0
    assert_works("box", "rapid", with_meshes=True)


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_copy_of_one_template_works_with_the_built_in_others(template):
    Path("own").mkdir()
    mark(Path(shutil.copy(Path("templates", template), "own")))
    assert run("export in-the-air.frida --format rapid --templates own --output rapid") == 0
    assert f"Our own {template}" in code("rapid")
    assert_works("in-the-air", "rapid")


@pytest.mark.parametrize("name", ["box", "process"])
def test_templates_find_every_value_under_its_released_name(name):
    assert run(f"export {name}.frida --format rapid --templates every-value --output rapid") == 0
    lines = Path("rapid/SETUP.txt").read_text("utf-8-sig").splitlines()
    assert [line for line in Path(f"every-value-{name}.txt").read_text("utf-8").splitlines() if line not in lines] == []
    assert f"! {name.capitalize()}: R is the right arm, in T_ROB_R, with FRIDA_" in code("rapid")
