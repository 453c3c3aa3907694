"""The commands, flags and Python names that came with format 2 keep working."""

import re
from pathlib import Path

import pytest

from frida_studio import Progress, load
from tests.released.format_2.frozen import code, read, run
from tests.released.internals import parse_arguments

SIGNALS = {
    "start": "diGo",
    "stop": "diHalt",
    "busy": "doRuns",
    "done": "doReady",
    "fault": "doTrouble",
    "machine_start": "doProbe",
    "machine_done": "diProbed",
}
WIRING = ",".join(f"{role}={name}" for role, name in SIGNALS.items())
LINES = [
    "solve cell.frida --keep plan.json --stop-when-settled",
    "solve cell.frida --no-stop-when-settled",
    "evaluate cell.frida --sequence order.csv --work-limit 2",
    *(f"convert cell.frida --output new.frida --collisions {mode}" for mode in ("arms", "swept", "stations", "split")),
    "export cell.frida --plan plan.json --format motion --output motion.csv",
    f"export cell.frida --format rapid --output rapid --log-times --signals {WIRING}",
    "teach cell.frida --rapid backup --output cell.frida",
    "teach cell.frida --rapid FridaSite.mod --plan plan.json --output new.frida",
    "times import cell.frida --sheet times.ods --unit min --output new.frida",
    *(f"study {study} cell.frida --work-limit 2 --output best.frida" for study in ("tools", "layout")),
    *(f"study {study} cell.frida --output table.xlsx" for study in ("tools", "layout")),
]


@pytest.mark.parametrize("line", LINES)
def test_a_command_line_is_understood(line):
    assert callable(parse_arguments(line.split()).run)


def test_the_examples_are_listed(capsys):
    assert run("examples") == 0
    assert {"board", "estop", "thesis"} <= set(re.findall(r"example:(\w+)", capsys.readouterr().out))


@pytest.mark.parametrize("mode", ["swept", "stations", "split"])
def test_convert_changes_the_collision_mode_and_back(mode):
    assert run(f"convert typed/box.frida --collisions {mode} --output there.frida") == 0
    assert run("convert there.frida --collisions arms --output back.frida") == 0
    assert (load("there.frida").cell.collisions, load("back.frida").cell.collisions) == (mode, "arms")


def test_an_export_follows_the_flags_for_real_arms():
    flags = f"--signals {WIRING} --log-times --modules modx --entry Assemble --products 731"
    assert run(f"export process.frida --format rapid {flags} --output rapid") == 0
    texts = [*SIGNALS.values(), ".csv", "PROC Assemble()", ":=731;"]
    assert [text for text in texts if text not in code("rapid")] == []
    assert Path("rapid/T_ROB_L/FridaCycle.modx").is_file()


def test_a_project_is_solved_with_the_released_fields_in_its_plan():
    assert run("solve box.frida --workers 1 --work-limit 0.05 --stop-when-settled --output plan.json") == 0
    plan, released = read("plan.json"), read("plans/box-makespan.json")
    assert plan.keys() >= released.keys()
    assert all(visit.keys() >= released["arms"]["left"][0].keys() for visit in plan["arms"]["left"])
    assert run("check box.frida --plan plan.json") == 0


def test_progress_tells_of_a_preparation():
    progress = Progress(plan=None, lower_bound_ms=0, elapsed_s=1.5, preparing="paths", share=0.25)
    assert (progress.preparing, progress.share) == ("paths", 0.25)
