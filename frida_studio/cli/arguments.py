"""The commands and their flags. These stay working from release to release."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from frida_studio.cli import converting, solving, studying, teaching, window
from frida_studio.cli.window import INPUT_HELP
from frida_studio.formats.sheets.wording.glossary import MEANINGS
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.model import Arm, CollisionMode, Move, Objective, Strategy
from frida_studio.model.export import HandCalls, ModuleKind, Signals
from frida_studio.model.limits import MAX_SEARCH_S


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Parse a command, or else the window's arguments. A bare word that names no file is taken for a command."""
    parser = argparse.ArgumentParser(
        prog="frida-studio",
        usage="%(prog)s [INPUT] [--solve]\n       %(prog)s COMMAND ...",
        description="Plans the work of a two-armed assembly robot. Without a command it opens the window, on INPUT if "
        f"that is given: {INPUT_HELP}. --solve starts solving there at once.",
        epilog="Exit status: 0 done, 1 no plan or an invalid plan, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('frida-studio')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="frida-studio", required=True)
    for add in (_add_solving, _add_files, _add_export, _add_teach, _add_times, _add_study):
        add(commands)
    first = argv[0] if argv else ""
    if first in (*commands.choices, "-h", "--help", "--version") or (first.isalpha() and not Path(first).exists()):
        return parser.parse_args(argv)
    return window.parse_opening(argv)


def _command(
    commands: Any, name: str, run: Callable[[argparse.Namespace], None], summary: str, reads: bool = True
) -> Any:
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.set_defaults(run=run)
    if reads:
        parser.add_argument("input", nargs="+", metavar="INPUT", help=INPUT_HELP)
    return parser


def _one_of(values: Iterable[str]) -> dict[str, Any]:
    return {"type": str.lower, "choices": [str(value) for value in values]}


def _positive(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0 < number <= MAX_SEARCH_S:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number above 0 and up to {MAX_SEARCH_S}")
    return number


def _meaning(entry: str) -> tuple[str, str]:
    text, _, meaning = entry.rpartition("=")
    if not text.strip():
        raise argparse.ArgumentTypeError(f"'{entry}' is not like Schritt=step")
    return text, meaning


def _add_meanings(parser: Any) -> None:
    parser.add_argument(
        "--read",
        type=_meaning,
        action="append",
        default=[],
        metavar="TEXT=MEANING",
        help=f"what a heading, corner, title, cell or sheet's name means: {', '.join(MEANINGS)}; may be repeated",
    )


def _add_solving(commands: Any) -> None:
    solve = _command(commands, "solve", solving.solve, "find a plan; Ctrl-C keeps the best so far")
    evaluate = _command(commands, "evaluate", solving.evaluate, "give your own sequence its best timing")
    evaluate.add_argument(
        "--sequence",
        type=Path,
        required=True,
        metavar="SEQUENCE.csv",
        help="columns: arm, task and, optionally, station",
    )
    _add_meanings(evaluate)
    for parser in (solve, evaluate):
        parser.add_argument("--objective", **_one_of(Objective), help="default: the project's")
        parser.add_argument(
            "--products-per-cycle", type=int, metavar="N", help="as for equal machines in turn; default: the project's"
        )
        parser.add_argument(
            "--max-in-work", type=int, metavar="N", help="with cycle: the most products in work; 1 overlaps none"
        )
        parser.add_argument(
            "--time-limit", type=_positive, metavar="S", help="seconds; default: the project's, at first 10"
        )
        parser.add_argument("--output", type=Path, metavar="PLAN.json", help="where to save the plan")
    solve.add_argument(
        "--keep", type=Path, metavar="PLAN.json", help="keep this plan's trays, fixtures, output and arms"
    )
    solve.add_argument("--workers", type=int, metavar="N", help="default: one per core, up to eight")
    solve.add_argument("--seed", type=int, metavar="K")
    solve.add_argument("--strategy", **_one_of(Strategy))
    advanced = solve.add_argument_group("advanced")
    advanced.add_argument(
        "--moves", type=lambda text: text.split(","), metavar="M,M", help=f"for --strategy local: {', '.join(Move)}"
    )
    evaluate.add_argument(
        "--work-limit", type=_positive, metavar="W", help="in place of the time limit; the timing then repeats exactly"
    )
    advanced.add_argument(
        "--work-limit", type=_positive, metavar="W", help="in place of the time limit; one worker then repeats exactly"
    )
    for flag, summary in (
        ("--stop-when-settled", "end before the limit once the search no longer improves"),
        ("--all-different", "add redundant all-different constraints"),
        ("--transitive-precedences", "state all implied precedences"),
        ("--prune-domains", "prune successors and times beforehand"),
    ):
        advanced.add_argument(flag, action=argparse.BooleanOptionalAction, help=summary)


def _add_files(commands: Any) -> None:
    _command(commands, "examples", converting.list_examples, "list the examples", reads=False)
    check = _command(commands, "check", converting.check, "say which rules a plan breaks")
    check.add_argument("--plan", type=Path, required=True, metavar="PLAN.json")
    convert = _command(commands, "convert", converting.convert, "save any input as a project")
    convert.add_argument("--output", type=Path, required=True, metavar="PROJECT.frida")
    convert.add_argument(
        "--collisions", **_one_of(CollisionMode), help="change the collision mode; arms is the real robot"
    )
    convert.add_argument(
        "--reference", type=Path, metavar="PLAN.json", help="keep this plan in the project, to compare others with"
    )


def _add_export(commands: Any) -> None:
    export = _command(
        commands, "export", converting.export, "write a plan as RAPID, a sequence sheet, a report or joint angles"
    )
    export.add_argument(
        "--plan", type=Path, metavar="PLAN.json", help="default: the plan that is stored in the project"
    )
    export.add_argument("--format", **_one_of(["rapid", "csv", "html", "motion"]), required=True)
    export.add_argument(
        "--output", type=Path, required=True, metavar="PATH", help="a folder for RAPID, otherwise a file"
    )
    rapid = export.add_argument_group("RAPID (defaults: the project's)")
    rapid.add_argument("--modules", **_one_of(ModuleKind), help="modx from RobotWare 7.1")
    rapid.add_argument("--hand", **_one_of(HandCalls), help="g_ calls, the older Hand_ calls, or empty routines")
    rapid.add_argument("--entry", metavar="NAME", help="the entry routine")
    rapid.add_argument("--products", type=int, metavar="N", help="stop after this many products")
    rapid.add_argument("--templates", metavar="FOLDER", help="Jinja2 files that replace the built-in ones")
    rapid.add_argument(
        "--signals",
        type=_signals,
        metavar="ROLE=NAME,...",
        help=f"for real arms: the controller's signals for {', '.join(Signals.model_fields)}",
    )
    rapid.add_argument(
        "--log-times", action="store_true", default=None, help="for real arms: the robot logs each move and task"
    )


def _signals(text: str) -> dict[str, str]:
    pairs = [[word.strip() for word in pair.split("=")] for pair in text.split(",") if pair.strip()]
    roles = [pair[0].lower() for pair in pairs if len(pair) == 2]
    if len(set(roles) & set(Signals.model_fields)) < len(pairs):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not like start=diStart,fault=doFault, "
            f"with each of {', '.join(Signals.model_fields)} at most once"
        )
    return {role.lower(): name for role, name in pairs}


def _add_teach(commands: Any) -> None:
    teach = _command(commands, "teach", teaching.teach, "read taught values into a project, and check its plan anew")
    teach.add_argument(
        "--rapid", type=Path, required=True, metavar="FOLDER", help="an export, saved programs, or a backup"
    )
    teach.add_argument(
        "--plan", type=Path, metavar="PLAN.json", help="default: the plan that is stored, or else the last exported"
    )
    teach.add_argument("--output", type=Path, required=True, metavar="PROJECT.frida")


def _add_times(commands: Any) -> None:
    actions = commands.add_parser("times", help="import measured times, or write a template for them").add_subparsers(
        required=True, metavar="ACTION"
    )
    template = _command(actions, "template", converting.times_template, "write the tables to fill in")
    template.add_argument("--output", type=Path, required=True, metavar="SHEET", help=".xlsx or .csv")
    reading = _command(actions, "import", converting.import_times, "put a sheet's times into a project")
    reading.add_argument("--sheet", type=Path, required=True, help=".xlsx, .ods or .csv")
    reading.add_argument("--unit", **_one_of(Unit), help="where the sheet does not say")
    reading.add_argument("--arm", **_one_of(Arm), help="where the sheet does not say")
    _add_meanings(reading)
    reading.add_argument("--output", type=Path, required=True, metavar="PROJECT.frida")


def _add_study(commands: Any) -> None:
    studies = commands.add_parser("study", help="what if: other tools, or another layout").add_subparsers(
        required=True, metavar="STUDY"
    )
    for name, run, summary, output in (
        (
            "tools",
            studying.tools,
            "the cycle time or makespan with more or fewer types picked by suction",
            "the table as .csv or .xlsx, or the best variant as .frida",
        ),
        (
            "layout",
            studying.layout,
            "arrange the unlocked stations, and draw missing ones, for a short cycle time or makespan",
            "the best layout as .frida, or the table as .csv or .xlsx",
        ),
    ):
        study = _command(studies, name, run, summary)
        study.add_argument(
            "--time-limit", type=_positive, default=60, metavar="S", help="seconds for the whole study; default: 60"
        )
        study.add_argument(
            "--work-limit",
            type=_positive,
            metavar="W",
            help="in place of the time limit; the study then repeats exactly",
        )
        study.add_argument("--output", type=Path, metavar="PATH", help=output)
