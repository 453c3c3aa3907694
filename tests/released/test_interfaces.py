"""The released commands, flags and Python names keep working. Others may join them."""

import inspect
import re
import shutil
import threading
from dataclasses import replace

import pytest

import frida_studio
from frida_studio import InputError, NoPlanError, Plan, Progress, Project
from tests.released.frozen import SAMPLES, assert_holds, stored
from tests.released.internals import main, parse_arguments, read_plan, read_work

SOLVE = "solve a.dzn b.dzn"
EXPORT = "export cell.frida --plan plan.json --output out --format"
IMPORT = "times import cell.frida --sheet times.csv --output new.frida"
LINES = [
    "",
    "cell.frida",
    "a.dzn b.dzn --solve",
    "example:frida --solve",
    "examples",
    f"{SOLVE} --time-limit 0,5 --workers 64 --seed 3 --output plan.json --work-limit 2.5",
    f"{SOLVE} --moves shift,drag,hand-over,active,2-opt,or-opt,exchange,cross",
    f"{SOLVE} --all-different --transitive-precedences --prune-domains",
    f"{SOLVE} --no-all-different --no-transitive-precedences --no-prune-domains",
    *(f"{SOLVE} --objective {objective}" for objective in ("makespan", "cycle", "TRAVEL")),
    *(f"{SOLVE} --strategy {strategy}" for strategy in ("auto", "tree", "restarts", "local", "lns")),
    "check cell.frida --plan plan.json",
    "convert a.dzn b.dzn --output cell.frida --reference plan.json",
    "evaluate cell.frida --sequence order.csv --objective cycle --time-limit 2 --output plan.json",
    *(f"{EXPORT} {kind}" for kind in ("rapid", "csv", "html")),
    *(f"{EXPORT} rapid --modules {kind} --entry Assemble --products 5 --templates own" for kind in ("mod", "modx")),
    *(f"{EXPORT} rapid --hand {hand}" for hand in ("smartgripper", "hand", "hooks")),
    "times template cell.frida --output times.xlsx",
    f"{IMPORT} --unit s --arm left",
    f"{IMPORT} --unit ms --arm right",
    *(f"study {study} cell.frida" for study in ("tools", "layout")),
    *(f"study {study} cell.frida --time-limit 5 --output table.csv" for study in ("tools", "layout")),
]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command line in a copy of the samples, and gives its exit status."""
    monkeypatch.chdir(shutil.copytree(SAMPLES, tmp_path / "samples"))
    return lambda line: main(line.split())


@pytest.mark.parametrize("line", LINES)
def test_a_command_line_is_understood(line):
    assert callable(parse_arguments(line.split()).run)


@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_the_program_names_itself(flag, capsys):
    with pytest.raises(SystemExit) as leaving:
        main([flag])
    assert leaving.value.code == 0
    assert "frida-studio" in capsys.readouterr().out


def test_the_examples_are_listed(run, capsys):
    assert run("examples") == 0
    assert {"frida", "gearmotor", "starter"} <= set(re.findall(r"example:(\w+)", capsys.readouterr().out))


def test_a_plan_is_solved_checked_and_kept_as_a_reference(run, tmp_path):
    flags = "--objective cycle --strategy tree --workers 1 --seed 1 --work-limit 0.05 --no-prune-domains"
    assert run(f"solve minimal.frida {flags} --output plan.json") == 0
    assert run("check minimal.frida --plan plan.json") == 0
    assert run("convert minimal.frida --reference plan.json --output cell.frida") == 0
    work = read_work(tmp_path / "samples" / "cell.frida")
    assert work.reference.plan == read_plan(tmp_path / "samples" / "plan.json")
    assert (work.reference.plan.objective, work.project.cell.collisions) == ("cycle", "swept")


def test_exports_follow_their_flags(run, tmp_path):
    flags = "--modules modx --hand hand --entry Assemble --products 5 --templates every-value"
    assert run(f"export stations.frida --format rapid {flags} --output out") == 0
    assert run("export example:frida --plan frida-plan.json --format csv --output order.csv") == 0
    assert run("export swept.frida --format html --output report.html") == 0
    assert run("times template swept.frida --output new.csv") == 0
    for name, texts in {
        "out/T_ROB_L/FridaCycle.modx": ["PROC Assemble()", "nFridaProducts:=5;", "L is the left arm"],
        "out/T_ROB_L/FridaSite.modx": ["Hand_GripInward"],
        "order.csv": ["arm,step,task,station,arrive (ms),start (ms),end (ms)"],
        "report.html": ["Before"],
        "new.csv": ["Pick Screw"],
    }.items():
        assert all(text in (tmp_path / "samples" / name).read_text("utf-8") for text in texts), name


def test_the_exit_status_tells_an_invalid_plan_from_bad_input(run):
    assert run("check example:starter --plan frida-plan.json") == 1
    assert run("check example:starter --plan absent.json") == 2


def test_the_python_names_are_exported():
    names = {"InputError", "NoPlanError", "Plan", "Progress", "Project", "check", "load", "solve"}
    assert names <= set(frida_studio.__all__) and all(callable(getattr(frida_studio, name)) for name in names)


def test_the_functions_take_their_arguments_by_name():
    sources = inspect.signature(frida_studio.load).bind("a.dzn", "b.dzn").args
    assert sources == ("a.dzn", "b.dzn")
    project, seen = frida_studio.load(str(SAMPLES / "minimal.frida")), []
    options = {"objective": "cycle", "time_limit": 600, "workers": 1, "seed": 1, "strategy": "auto"}
    stop = threading.Event()

    def on_progress(progress):
        seen.append(progress)
        if progress.plan:
            stop.set()

    plan = frida_studio.solve(project=project, on_progress=on_progress, stop=stop, **options)
    assert isinstance(plan, Plan) and plan.objective == "cycle"
    assert frida_studio.check(project=project, plan=plan) == []
    assert isinstance(seen[-1], Progress) and seen[-1].elapsed_s >= 0
    assert seen[-1].lower_bound_ms <= seen[-1].plan.period_ms


def test_check_takes_a_path_and_gives_sentences():
    plan = SAMPLES / "starter-plan.json"
    assert frida_studio.check(frida_studio.load("example:starter"), str(plan)) == []
    assert {type(fault) for fault in frida_studio.check(frida_studio.load("example:frida"), plan)} == {str}


def test_a_project_is_immutable_and_changed_gives_a_validated_copy():
    project = frida_studio.load(SAMPLES / "swept.frida")
    assert_holds(Project(**stored("swept.frida")["project"]), stored("swept.frida")["project"])
    assert (project.changed(name="Other").name, project.name) == ("Other", "Box")
    with pytest.raises(ValueError, match="name"):
        project.changed(name="")
    with pytest.raises(ValueError, match="frozen"):
        project.name = "Other"


def test_plans_and_progress_are_made_from_their_released_fields():
    plan = read_plan(SAMPLES / "starter-plan.json")
    fields = ("objective", "period_ms", "travel_ms", "arms", "status", "lower_bound_ms", "fingerprint")
    assert Plan(*(getattr(plan, name) for name in fields)) == replace(plan) == plan
    visit = plan.arms["left"][0]
    assert type(visit)(visit.task, visit.station, visit.arrive_ms, visit.start_ms, visit.end_ms) == visit
    assert Progress(plan=plan, lower_bound_ms=1, elapsed_s=2.0) == Progress(plan, 1, 2.0)


def test_the_two_errors_keep_their_kinds_and_fields():
    with pytest.raises(InputError) as bad_input:
        frida_studio.load("example:none")
    assert isinstance(bad_input.value, ValueError)
    with pytest.raises(NoPlanError) as no_plan:
        frida_studio.solve(Project())
    assert no_plan.value.impossible is True
    assert no_plan.value.reasons[0] in str(no_plan.value)
