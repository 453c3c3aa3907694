"""No output replaces a file of another kind."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from frida_studio.cli import main
from frida_studio.cli.arguments import parse_arguments
from frida_studio.cli.outputs import require_nothing_lost
from frida_studio.errors import InputError
from frida_studio.formats.plan_file import write_plan
from frida_studio.formats.project_file import read_work
from tests.released.frozen import SAMPLES
from tests.samples import DZN

SITE = "rapid/T_ROB_L/FridaSite.mod"
COMMANDS = {
    "solve cell.frida": "plan.json",
    "evaluate cell.frida --sequence order.txt": "plan.json",
    "convert cell.frida": "other.frida",
    "export cell.frida --format csv": "times.csv",
    "export cell.frida --format motion": "times.csv",
    "export cell.frida --format html": "page.html",
    "teach cell.frida --rapid rapid": "other.frida",
    "times template cell.frida": "times.csv",
    "times import cell.frida --sheet order.txt": "other.frida",
    "study tools cell.frida": "times.csv",
    "study layout cell.frida": "other.frida",
}
"""Each with a file of the kind that it writes."""
NEVER_WRITTEN = {
    "Own.sys": "MODULE Own(SYSMODULE)\nENDMODULE\n",
    "Encrypted.MOD": "x1f9",
    "module.txt": "%%%\n VERSION:1\n%%%\n! Mine\nmodule Own\nENDMODULE\n",
    "Main.pgf": "<Program></Program>",
    "EIO.cfg": "EIO:CFG_1.0:6:1::\n",
    "banner.j2": "! Line 7",
    "photo.png": "\x89PNG\0\0\0",
    "times.ods": "PK\x03\x04\0\0",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES / "taught", "rapid")
    for name in ("cell.frida", "other.frida"):
        shutil.copy(SAMPLES / "swept.frida", name)
    shutil.copy(SAMPLES / "times.csv", "times.csv")
    write_plan(Path("plan.json"), read_work(Path("cell.frida")).plan)
    texts = {"page.html": "<!DOCTYPE html>\n<html>", "order.txt": "arm,task\n", "rapid/notes.txt": "Taught on Monday"}
    for name, text in (NEVER_WRITTEN | texts).items():
        Path(name).write_text(text, "utf-8")


def assert_refused(capsys, line, output, cause):
    before = Path(output).read_bytes()
    assert main([*line.split(), "--output", str(output)]) == 2
    assert cause in capsys.readouterr().err and Path(output).read_bytes() == before


def passes(line):
    try:
        require_nothing_lost(parse_arguments(line.split()))
    except InputError:
        return False
    return True


@pytest.mark.parametrize("line", COMMANDS)
def test_each_command_replaces_only_its_own_kind(capsys, line):
    either = ["times.csv", "other.frida"] if line.startswith("study") else [COMMANDS[line]]
    for output in {SITE, *NEVER_WRITTEN, *COMMANDS.values()} - {*either}:
        assert_refused(capsys, line, output, "Choose another output")
    Path("empty.mod").touch()
    assert all(passes(f"{line} --output {output}") for output in (*either, "new", "empty.mod"))


@pytest.mark.parametrize(
    "line",
    [
        "teach cell.frida --rapid",
        "teach cell.frida --rapid rapid --plan",
        "evaluate cell.frida --sequence",
        "convert cell.frida --reference",
        "export cell.frida --format csv --plan",
        "times import cell.frida --sheet",
        "solve",
    ],
)
@pytest.mark.parametrize("spelling", ["same", "roundabout", "absolute", "symbolic link", "hard link"])
def test_no_input_is_replaced_by_any_spelling(capsys, line, spelling):
    spellings = {"same": "order.txt", "roundabout": "rapid/../order.txt", "absolute": Path("order.txt").absolute()}
    if spelling not in spellings:
        with suppress(OSError):
            (os.link if spelling == "hard link" else os.symlink)("order.txt", "link")
        if not Path("link").exists():  # Wine reports success, and makes no symbolic link.
            pytest.skip("links cannot be made here")
    assert_refused(capsys, f"{line} order.txt", spellings.get(spelling, "link"), "this file is an input")


def test_a_taught_module_survives_being_named_as_the_output(capsys):
    assert_refused(capsys, f"teach cell.frida --rapid {SITE}", SITE, "this file is an input")


def test_any_file_in_an_input_folder_survives(capsys):
    assert_refused(capsys, "teach cell.frida --rapid rapid", "rapid/notes.txt", "in the input folder rapid")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_content_counts_before_the_ending(capsys, encoding):
    Path("cell.json").write_text(Path("cell.frida").read_text("utf-8"), encoding)
    assert_refused(capsys, "solve example:starter", "cell.json", "is a project, and would be replaced by a plan")


def test_the_record_of_the_last_export_is_no_place_for_another_plan(capsys):
    shutil.copy("plan.json", "cell.exported.json")
    assert_refused(capsys, "solve cell.frida", "cell.exported.json", "this file is an input")


def test_nor_does_that_record_replace_a_project(capsys):
    shutil.copy("cell.frida", "cell.exported.json")
    assert main(["export", "cell.frida", "--format", "rapid", "--output", "out"]) == 0
    assert "is a project, and is left as it is" in capsys.readouterr().out
    assert Path("cell.exported.json").read_bytes() == Path("cell.frida").read_bytes()


def test_minizinc_data_is_not_replaced_by_its_project(capsys):
    names = [shutil.copy(path, path.name) for path in DZN]
    assert_refused(capsys, f"convert {' '.join(names)}", names[0], "this file is an input")


@pytest.mark.parametrize(
    "line",
    [
        "teach cell.frida --rapid . --output cell.frida",
        "teach cell.frida --rapid rapid --output rapid/new.frida",
        "convert cell.frida --output ./cell.frida",
        "solve cell.frida --keep plan.json --output plan.json",
        "solve cell.frida --output order.txt",
        "export cell.frida --format rapid --output rapid",
        "export cell.frida --format rapid --output .",
    ],
)
def test_what_loses_nothing_of_another_kind_passes(line):
    assert passes(line)
