"""A project from elsewhere can bring templates along. They get data, and limited time, memory and output."""

import pickle
import shutil
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import pytest

from frida_studio.cli import main
from frida_studio.errors import InputError
from frida_studio.formats.project_file import read_work, write_work
from frida_studio.formats.rapid import lint, prepare_export
from frida_studio.formats.rapid.rendering import BUILT_IN_TEMPLATES, Templates, own_folder
from frida_studio.formats.rapid.templating import watching
from frida_studio.formats.rapid.templating.copying import Copier
from frida_studio.formats.rapid.templating.filling import Filler
from frida_studio.formats.rapid.templating.records import Answers, NamedRow, OwnAxes, Record, Word
from frida_studio.model import Arm, PerArm
from tests.formats.rapid.cell import with_rapid
from tests.released.frozen import SAMPLES

WORK = read_work(SAMPLES / "swept.frida")


def export_with(folder, text, name="banner.j2"):
    (folder / name).write_text(text)
    return prepare_export(with_rapid(WORK.project, templates=str(folder)), WORK.plan, folder / "out")


def filled(folder, text, **values):
    (folder / "one.j2").write_text(text)
    return Filler([folder]).fill("one.j2", Copier().plain(values))


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_template_cannot_unpickle_a_file(tmp_path):
    (tmp_path / "sent.pkl").write_bytes(pickle.dumps(Touch(tmp_path / "ran")))
    call = f"project.parse_file({str(tmp_path / 'sent.pkl')!r}, proto='pickle', allow_pickle=True)"
    with pytest.raises(InputError, match=r"banner\.j2, line 2: .*parse_file"):
        export_with(tmp_path, f"\n{{{{ {call} }}}}")
    assert not (tmp_path / "ran").exists()


def test_all_that_an_export_gives_its_templates_is_plain(monkeypatch):
    waiting, seen, kinds = [], {}, set()
    fill = Filler.fill
    monkeypatch.setattr(Filler, "fill", lambda self, name, values: waiting.append(values) or fill(self, name, values))
    prepare_export(WORK.project, WORK.plan, Path("never written"))
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen[id(value)] = value
            kinds.add(type(value))
            waiting += getattr(value, "__dict__", {}).values()
            waiting += value if isinstance(value, tuple | list | set | frozenset | dict) else ()
            waiting += value.values() if isinstance(value, dict) else ()
    built_in = {type(None), bool, int, float, str, tuple, list, set, frozenset, dict}
    assert {Record, Word, Answers} <= kinds <= built_in | {Record, Word, NamedRow, Answers, OwnAxes}


@pytest.mark.parametrize(
    "expression",
    [
        "project.model_dump()",
        "project.changed(name='x')",
        "project.model_fields_set",
        "project.__class__",
        "project.station_name._results",
        "(project | attr('__init__')).__globals__",
        "('{0.__class__}' | attr('format'))(project)",
        "cycler.__init__.__globals__",
    ],
)
def test_nothing_leads_out_of_the_data(tmp_path, expression):
    with pytest.raises(InputError, match=r"one\.j2, line 1: the template cannot be filled"):
        filled(tmp_path, f"{{{{ {expression} }}}}", project=WORK.project)


def test_a_template_includes_nothing_from_outside_its_folder(tmp_path):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "own").mkdir()
    for name in ("../private.txt", str(tmp_path / "private.txt")):
        with pytest.raises(InputError, match="there is no template"):
            filled(tmp_path / "own", f"{{% include {name!r} %}}")


def test_new_kinds_of_values_reach_a_template_by_themselves(tmp_path):
    class Turn(Enum):
        BACK = 1

    class Point(NamedTuple):
        x: float
        y: float

    @dataclass
    class Pose:
        joints: np.ndarray
        at: PerArm
        turn: Turn
        file: Path

        @property
        def mirrored(self):
            return replace(self, joints=-self.joints)

        @property
        def ratio(self):
            return 1 / 0

        def save(self):
            raise AssertionError

    pose = Pose(np.array([1, 2]), PerArm(left=Point(3, np.float64(4.5)), right=None), Turn.BACK, tmp_path)
    text = "{{ pose.mirrored.joints }} {{ pose.at[arm].y }} {{ pose.at[arm][0] }} {{ pose.turn.name }} "
    text += "{{ pose.at[arm.other] }} {{ dict(pose.at) | list }} "
    text += "{{ [pose.file, pose.ratio, pose.save] | select('defined') | list }}"
    assert filled(tmp_path, text, pose=pose, arm=Arm.LEFT) == "[-1, -2] 4.5 3 BACK None ['left', 'right'] []"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}", "more than 1 s"),
        ("{{ 9 ** (9 ** 9) }}", "more than 1 s"),
        ("{% for a in range(99999) %}{{ 'x' * 999 }}{% endfor %}", "more than 4,000,000 characters"),
        ("{% set all = [] %}{% for a in range(999) %}{{ all.append('x' * (999999 + a)) }}{% endfor %}", "of memory"),
        ("{% macro again() %}{{ again() }}{% endmacro %}{{ again() }}", "without end"),
    ],
)
def test_a_runaway_template_is_ended(tmp_path, monkeypatch, text, cause):
    if cause == "more than 1 s":
        monkeypatch.setattr(watching, "MAX_CPU_S", 1)
    if cause == "of memory":
        monkeypatch.setattr(watching, "MAX_MEMORY_MB", 150)
    others = set(psutil.Process().children())
    with pytest.raises(InputError, match=cause) as refusal:
        export_with(tmp_path, text)
    assert str(refusal.value).startswith(str(tmp_path))
    assert set(psutil.Process().children()) <= others


def test_a_runaway_ends_by_itself_if_nothing_watches_it(tmp_path, monkeypatch):
    monkeypatch.setattr(watching, "LONGEST_WAIT_S", 0.2)
    (tmp_path / "one.j2").write_text("{{ 9 ** (9 ** 9) }}")
    with Templates(tmp_path) as templates, pytest.raises(InputError, match="ended without a result"):
        templates.render("one.j2")


def test_the_check_of_the_result_copes_with_routines_that_never_end():
    assert lint.declared_in("PROC a( " * 100_000) == []


def test_a_flood_of_unknown_names_gives_a_short_note(tmp_path):
    export = export_with(tmp_path, "{% for number in range(999) %}name{{ number }} {% endfor %}")
    assert export.notes[0].endswith("name49 and 949 more.")


def test_copies_of_the_built_in_templates_give_the_same_files(tmp_path):
    shutil.copytree(BUILT_IN_TEMPLATES, tmp_path, dirs_exist_ok=True)
    built_in = prepare_export(WORK.project, WORK.plan, tmp_path / "out")
    assert (
        prepare_export(with_rapid(WORK.project, templates=str(tmp_path)), WORK.plan, tmp_path).files == built_in.files
    )
    assert built_in.origin() == []


@pytest.mark.parametrize(("flags", "used"), [([], "sent"), (["--templates", "own"], "here")])
def test_a_stored_folder_starts_at_the_project_and_a_flag_here(tmp_path, monkeypatch, capsys, flags, used):
    for place in ("sent", "here"):
        (tmp_path / place / "own").mkdir(parents=True)
        (tmp_path / place / "own" / "banner.j2").write_text(f"! from {place}\n")
    write_work(tmp_path / "sent" / "cell.frida", replace(WORK, project=with_rapid(WORK.project, templates="own")))
    monkeypatch.chdir(tmp_path / "here")
    assert main(["export", "../sent/cell.frida", "--format", "rapid", "--output", "out", *flags]) == 0
    assert f"! from {used}" in Path("out/T_ROB_L/FridaCycle.mod").read_text()
    assert f"{Path(used, 'own')}: banner.j2." in capsys.readouterr().out


def test_a_folder_that_was_named_on_windows_is_found_elsewhere(tmp_path):
    (tmp_path / "site" / "own").mkdir(parents=True)
    assert own_folder("site\\own", tmp_path / "cell.frida") == tmp_path / "site" / "own"


@pytest.mark.parametrize("setting", ["absent", "~nobody-at-all/own", "a\0b", "x" * 999], ids=range(4))
def test_a_folder_that_cannot_be_is_refused(tmp_path, setting):
    with pytest.raises(InputError, match="does not exist"):
        own_folder(setting, tmp_path / "cell.frida")


def test_a_relative_folder_needs_a_project_file(tmp_path, monkeypatch):
    (tmp_path / "own").mkdir()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="Save the project"):
        own_folder("own", None)
