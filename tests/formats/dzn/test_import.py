import re
from itertools import permutations
from random import Random

import pytest

from frida_studio import InputError, load
from frida_studio.model import Arm, CollisionMode, Tool
from frida_studio.planning import compile_project
from frida_studio.planning.explaining.diagnosis import diagnose
from tests.samples import ASSEMBLY, CELL, DZN, ZONES, edited


def test_tasks_become_a_tree_and_ticks_milliseconds():
    project = load(ASSEMBLY, CELL)
    base, lid = project.assembly.parts
    assert project.assembly.sub_assemblies[0].children == (base.id, lid.id)
    assert (base.tool, lid.tool) == (Tool.GRIPPER, Tool.SUCTION)
    assert [action.id for action in lid.actions] == ["t3", "t4", "t5", "t6"]
    assert [base.pick.duration_ms(arm) for arm in Arm] == [2000, 2500]
    measured_travel = project.surveys[0]
    assert (measured_travel.left["s1"]["s2"], measured_travel.left["s2"]["s1"], measured_travel.right["s1"]) == (
        900,
        1000,
        {"s1": -1},
    )
    assert all(station.schematic for station in project.cell.stations)
    assert project.cell.collisions is CollisionMode.SPLIT


def test_a_zones_file_brings_swept_collisions():
    cell = load(*DZN).cell
    assert cell.collisions is CollisionMode.SWEPT
    assert cell.zone_tables.left.working["s2"] == (2, 3)
    assert cell.zone_tables.right.moving["s2"]["s5"] == (2, 5)


def test_files_load_in_any_order_and_twice():
    assert all(load(*order, CELL) == load(*DZN) for order in permutations(DZN))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_one_file_with_everything_loads_the_same(tmp_path, encoding):
    text = "% Växjö\n" + "".join(path.read_text() for path in DZN)
    (tmp_path / "assembly.DZN").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "assembly.DZN") == load(*DZN)


def test_every_assembly_and_cell_of_the_benchmark_loads(yumi):
    assemblies, cells = sorted(yumi.glob("assemblies/*.dzn")), sorted(yumi.glob("cells/*[0-9].dzn"))
    assert assemblies and cells
    for path in assemblies:
        assert len(load(path, cells[0]).assembly.parts) == int(re.search(r"\d+", path.stem)[0])
    for path in cells:
        assert load(assemblies[0], path).cell.zone_tables is None
        assert load(assemblies[0], path, path.with_stem(f"{path.stem}_zones")).cell.zone_tables


@pytest.mark.parametrize(
    ("source", "old", "new", "complaint"),
    [
        (ASSEMBLY, "8..8", "1..4000000000", "line 6, in OUTPUT_TASKS: the range 1..4000000000 is longer"),
        (ASSEMBLY, "8..8", "[" * 200_000, "line 6, in OUTPUT_TASKS: expected a whole number but found '['"),
        (ASSEMBLY, "8..8", "[" + "1..9999," * 20, "more than the limit of 150,000 values"),
        (ASSEMBLY, "20,", "-20,", "row 1, column 1: -20 is not between 1 and 36000"),
        (ASSEMBLY, "20,", "NaN,", "line 2, in task_durations: expected a whole number but found 'NaN'"),
        (ASSEMBLY, "20,", "2.5,", "found '2.5'"),
        (ASSEMBLY, "20,", "9" * 5000 + ",", "more than 12 digits"),
        (ASSEMBLY, "25, ", "", "row 2: there should be 8 entries, not 7"),
        (ASSEMBLY, "{4};", "{4}", "line 6, in CAMERA_TASKS: expected ';'"),
        (ASSEMBLY, "{4}", "{3, 4}", "task 3 stands 2 times"),
        (ASSEMBLY, "2, 5, 6, 7", "6, 2, 5, 7", "task 6 presses on an empty fixture"),
        (ASSEMBLY, "cups = 2;", "cups =", "cut off"),
        (ASSEMBLY, "no_suction_cups", "no_suction_cup", "no_suction_cups is missing"),
        (CELL, "TRAY_L", "no_suction_cups = 1; TRAY_L", "given again, differently"),
        (CELL, "{3}", "{2}", "location 2 is already a tray"),
        (ZONES, "{5}]", "{5000}]", "entry 5: 5000 is not between 0 and 1023"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else value.stem,
)
def test_faulty_data_is_refused_with_file_place_and_cause(tmp_path, source, old, new, complaint):
    faulty = edited(source, tmp_path, old, new)
    with pytest.raises(InputError) as refusal:
        load(*(faulty if path == source else path for path in DZN))
    assert str(faulty) in str(refusal.value)
    assert complaint in str(refusal.value)


def mutated(random, text):
    tokens = re.findall(r"-?\d+|\w+|\.\.|\s+|.", text)
    numbers = [index for index, token in enumerate(tokens) if token[-1].isdigit()]
    for _ in range(random.randint(1, 3)):
        kind, one, other = random.random(), random.choice(numbers), random.choice(numbers)
        if kind < 0.4:
            tokens[one], tokens[other] = tokens[other], tokens[one]
        elif kind < 0.7:
            tokens[one] = str(random.randint(-1, 9))
        else:
            odd = ["", "", "|", "[", "]", "{}", "[||]", "1..0", ";", "/*", "%", "²", "-", random.choice(tokens)]
            tokens[random.randrange(len(tokens))] = random.choice(odd)
    return "".join(tokens)


def fuzz(folder, seed, rounds):
    """The number of mutants that load."""
    random, loaded = Random(seed), 0
    for _ in range(rounds):
        source = random.choice([ASSEMBLY, *DZN])
        mutant = folder / source.name
        mutant.write_text(mutated(random, source.read_text()), "utf-8")
        try:
            project = load(mutant, *(path for path in random.choice([DZN, DZN[:2]]) if path != source))
        except InputError as error:
            assert ".dzn" in str(error)
            continue
        if not any(issue.blocks for issue in diagnose(project)):
            compile_project(project)
        loaded += 1
    return loaded


def test_mutated_data_is_refused_or_compiles(tmp_path):
    assert 50 < fuzz(tmp_path, seed=0, rounds=500) < 450
