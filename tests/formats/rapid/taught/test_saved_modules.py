"""Modules and folders as controllers, editors and people save them."""

import re
from random import Random

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.rapid.taught import modules, tasks
from frida_studio.formats.rapid.taught.reader import read_taught_data
from frida_studio.model import Arm
from tests.builders import on_real_arms, two_sided
from tests.teaching import damaged, frame, pose, site, site_text, with_value, write, write_sites

PROJECT = on_real_arms(two_sided())
TRAY = "wobjFrida_tray1_L"
VALUE = frame(pose(338, 359.5, -2, turn=3))
BACKINFO = (
    ">>SYSTEM_ID:\r\n1\r\n\r\n>>TASK1: ({},cell,)\r\nPROGMOD/FridaSite.mod @ \r\n\r\n>>TASK2: ({},,)\r\n>>EOF:\r\n"
)


@pytest.fixture(scope="module")
def left():
    return with_value(site_text(PROJECT, Arm.LEFT), TRAY, VALUE)


@pytest.fixture(scope="module")
def right():
    return site_text(PROJECT, Arm.RIGHT)


def assert_taught(folder):
    taught_data = read_taught_data(PROJECT, folder)
    tray = taught_data.project.cell.by_id["tray1"]
    assert (tray.x, tray.y, tray.z, tray.rotation) == pytest.approx((338, 359.5, -2, 3), abs=0.001)
    assert (len(taught_data.shifts), taught_data.count) == (1, 6)
    return taught_data


def with_left(folder, content):
    write(site(write_sites(PROJECT, folder), Arm.LEFT), content)
    return folder


def ending(text, more):
    return text.replace("ENDMODULE", f"{more}\nENDMODULE")


SAVED = {
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR CR LF": lambda text: text.replace("\n", "\r\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "one line": lambda text: text.replace("\n", " "),
    "UTF-8 with a mark": lambda text: ending(text, "! övre 上").encode("utf-8-sig"),
    "UTF-16": lambda text: ending(text, "! övre").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Latin-1": lambda text: ending(text, "VAR num nÖvre:=1; ! på\x85 VAR").encode("latin-1"),
    "Shift JIS": lambda text: ending(text, "! 　表示、ソ").encode("cp932"),
    "upper case": str.upper,
    "lower case": str.lower,
    "breaks and comments in literals": lambda text: text.replace(",", ', ! a "remark; ]\n\t'),
    "spaces": lambda text: re.sub(r"(:=|[\[\],;]|-(?=2))", " \\1\xa0", text),
    "numbers": lambda text: text.replace("[338,359.5,-2]", "[+3.38E+02,.3595e3,-2.]"),
    "TASK PERS": lambda text: text.replace("PERS", "TASK PERS"),
    "LOCAL CONST": lambda text: text.replace("PERS", "LOCAL CONST"),
    "header and attributes": lambda text: (
        "%%%\n VERSION:1\n LANGUAGE:ENGLISH\n%%%\n"
        + text.replace("FridaSite", "FridaSite(SYSMODULE,NOSTEPIN)")
        + "\x1a"
    ),
    "an old value in a comment": lambda text: ending(text, f"!PERS wobjdata {TRAY}:={frame(pose(1))};"),
    "a string": lambda text: ending(text, f'CONST string s:="ENDMODULE; ""PERS wobjdata {TRAY}:=1; ! \\\\";'),
    "other data": lambda text: ending(text, "RECORD r num a; ENDRECORD PERS num n; VAR num m{2,2}:=[[1,2],[0x1F,pi]];"),
    "a routine's own data": lambda text: ending(
        text,
        f"LOCAL PROC p(PERS wobjdata w\\VAR num n)\nVAR wobjdata wobjFrida_own_L:={frame(pose(1))};\n<SMT>\nENDPROC",
    ),
    "user and object frame": lambda text: with_value(
        text, TRAY, frame(pose(300, 350, 8, turn=90), pose(9.5, -38, -10, turn=-87))
    ),
    "a quaternion of the other sign": lambda text: with_value(text, TRAY, frame(pose(338, 359.5, -2, turn=363))),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_module_reads_the_same_however_it_is_saved(left, tmp_path, way):
    assert assert_taught(with_left(tmp_path, SAVED[way](left))).notes == []


@pytest.mark.parametrize(
    ("names", "info"),
    [
        (("T_ROB_L/FridaSite.modx", "T_ROB_R/FridaSite.modx"), None),
        (("t_rob_l/FRIDASITE.MOD", "t_rob_r/Frames.sys"), None),
        (("Monday/left/FridaSite.mod", "Monday/right arm/FridaSite.mod"), None),
        (("one.mod", "other.mod"), None),
        (("RAPID/TASK1/PROGMOD/FridaSite.mod", "RAPID/TASK2/PROGMOD/FridaSite.mod"), ("T_ROB_L", "T_ROB_R")),
        (("RAPID/TASK2/PROGMOD/FridaSite.mod", "RAPID/TASK1/SYSMOD/FridaSite.sysx"), ("T_ROB_R", "T_ROB_L")),
        (("RAPID/TASK2/PROGMOD/FridaSite.mod", "RAPID/TASK1/PROGMOD/FridaSite.mod"), ("T_ROB1", "T_ROB2")),
        (("RAPID/TASK2/PROGMOD/FridaSite.mod", "RAPID/TASK1/PROGMOD/FridaSite.mod"), None),
    ],
)
def test_each_arm_is_found_in_any_kind_of_folder(left, right, tmp_path, names, info):
    for name, text in zip(names, (left, right), strict=True):
        write(tmp_path / name, text)
    if info:
        write(tmp_path / "BACKINFO/backinfo.txt", BACKINFO.format(*info))
    assert assert_taught(tmp_path).passed_over == []


def test_what_a_backup_holds_besides_is_passed_over_and_named(left, right, tmp_path):
    old, backup = site_text(PROJECT, Arm.LEFT), tmp_path / "14000_BACKUP"
    for name, content in {
        "BACKINFO/backinfo.txt": BACKINFO.format("T_ROB_R", "T_ROB_L") + ">>TASK3: (T_BACK,,)\r\n",
        "HOME/T_ROB_L/FridaSite.mod": old,
        "RAPID/TASK1/PROGMOD/FridaSite.mod": right,
        "RAPID/TASK1/SYSMOD/Hand.sys": bytes(range(256)),
        "RAPID/TASK1/SYSMOD/user.sys": "MODULE user (SYSMODULE)\nPROC broken(",
        "RAPID/TASK2/PROGMOD/FridaSite.mod": left,
        "RAPID/TASK2/PROGMOD/._FridaSite.mod": b"\0\5\26\7",
        "RAPID/TASK2/PROGMOD/Trial.mod": f"MODULE Trial\nLOCAL PERS wobjdata {TRAY}:={frame(pose())};\nENDMODULE",
        "RAPID/TASK3/PROGMOD/Watch.mod": old,
    }.items():
        write(backup / name, content)
    said = "\n".join(assert_taught(tmp_path).passed_over)
    assert all(word in said for word in ("HOME", "Hand.sys", "user.sys", "Trial.mod, line 2", "T_BACK"))


def test_the_program_file_decides_between_two_copies_and_otherwise_both_are_named(left, tmp_path):
    write(with_left(tmp_path, left) / "T_ROB_L/FridaSite - Copy.mod", site_text(PROJECT, Arm.LEFT))
    with pytest.raises(InputError, match=r"FridaSite.mod, line 2: .* another value in .*Copy.mod, line 2"):
        read_taught_data(PROJECT, tmp_path)
    write(tmp_path / "T_ROB_L/cell.pgf", "<Program>\r\n<Module>FridaSite.mod</Module>\r\n</Program>")
    assert "Copy.mod, which cell.pgf does not list" in assert_taught(tmp_path).passed_over[0]


def test_modules_in_each_other_s_tasks_are_refused(left, right, tmp_path):
    write(site(tmp_path, Arm.LEFT), right)
    write(site(tmp_path, Arm.RIGHT), left)
    with pytest.raises(InputError, match="swapped"):
        read_taught_data(PROJECT, tmp_path)


def test_one_module_alone_is_read_and_the_other_arm_is_missed(left, tmp_path):
    taught_data = read_taught_data(PROJECT, write(tmp_path / "FridaSite.mod", left))
    assert (taught_data.project.cell.by_id["tray1"].x, taught_data.notes) == (
        338,
        ["Nothing of the right arm was found."],
    )


def test_a_routine_that_changes_a_work_object_is_named(left, tmp_path):
    routine = f"PROC p()\nMoveL a,b,c,d\\WObj:={TRAY};\nIF TRUE {TRAY}.oframe.trans.x:=5;\nENDPROC"
    (note,) = assert_taught(with_left(tmp_path, ending(left, routine))).notes
    assert note.startswith(f"T_ROB_L/FridaSite.mod, line 7: a routine changes {TRAY}.")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("359.5", "359,5", 2, "Decimals are set off by a point"),
        ("359.5", "359 5", 2, "'5' where ',' or ']' is needed"),
        ("359.5", "\n350+9.5", 3, "not names or expressions"),
        ("359.5", "1E999", 2, "limit of 5,000 mm"),
        ("359.5", "9E+09", 2, "limit of 5,000 mm"),
        ("359.5", "TRUE", 2, "no whole wobjdata"),
        ("359.5", "٣", 2, "where a value is needed"),
        ("359.5", "[" * 5000, 2, "nested"),
        ("0.999657", "0", 2, "quaternion"),
        ("0.999657", "1E999", 2, "quaternion"),
        (VALUE, "wobj0", 2, "not names or expressions"),
        (VALUE, "", 2, "';' where a value is needed"),
        (VALUE, VALUE[:-1], 2, "';' where ',' or ']' is needed"),
        (VALUE, VALUE + "]", 2, "']' where ';' is needed"),
        (VALUE, VALUE.replace("FALSE", "TRUE"), 2, "does not stand on the table"),
        (VALUE, VALUE.replace('""', '"'), 2, "closing quote"),
        (f":={VALUE}", "", 2, "has no value"),
        (f":={VALUE}", f"{{1}}:=[{VALUE}]", 2, "array"),
        (f"{VALUE};", VALUE, 2, "does not end in ';'"),
        (f"wobjdata {TRAY}", f"pose {TRAY}", 2, "must be a wobjdata"),
        (f"wobjdata {TRAY}", TRAY, 2, "a type and a name"),
        (f"PERS wobjdata {TRAY}", f"PRES wobjdata {TRAY}", 2, "without PERS"),
        ("ENDMODULE", "", 4, "cut off"),
        ("ENDMODULE", "PROC p()\nENDMODULE", 5, "no ENDPROC"),
        ("ENDMODULE", "ENDMODULE\nMODULE more", 6, "after ENDMODULE"),
        ("MODULE FridaSite", "", 1, "no RAPID module"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_refusal_names_file_line_and_cause(left, tmp_path, old, new, line, cause):
    assert old in left
    with pytest.raises(InputError, match=rf"T_ROB_L.FridaSite\.mod, line {line}: .*{re.escape(cause)}"):
        read_taught_data(PROJECT, with_left(tmp_path, left.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent", "no such folder"), ("x" * 300, "no such folder"), ("backup.zip", "Unpack"), ("empty", "no module")],
    ids=["absent", "long", "archive", "empty"],
)
def test_what_is_no_program_is_refused(tmp_path, name, cause):
    write(tmp_path / "backup.zip", b"PK")
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match=cause):
        read_taught_data(PROJECT, tmp_path / name)


@pytest.mark.parametrize(
    ("module", "limit", "value", "cause"),
    [
        (modules, "MAX_TOKENS", 50, "50 symbols"),
        (tasks, "MAX_ENTRIES", 3, "3 files"),
        (tasks, "MAX_CHARACTERS", 9, "MB"),
    ],
)
def test_a_limit_is_named(left, tmp_path, monkeypatch, module, limit, value, cause):
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(InputError, match=cause):
        read_taught_data(PROJECT, with_left(tmp_path, left))


def test_a_module_cut_off_anywhere_is_refused(left, tmp_path):
    for length in range(0, len(left.rstrip()), 7):
        with pytest.raises(InputError, match=r"FridaSite\.mod"):
            read_taught_data(PROJECT, with_left(tmp_path, left[:length]))


def test_a_damaged_module_is_read_or_refused_by_name(left, tmp_path):
    refused = []
    for seed in range(200):
        try:
            taught_data = read_taught_data(PROJECT, with_left(tmp_path, damaged(left, Random(seed))))
            assert taught_data.count == 6 or taught_data.notes
        except InputError as error:
            refused.append(str(error))
    assert 60 < len(refused) < 200
    assert all(str(tmp_path) in message for message in refused)


def test_23_mb_of_modules_are_refused_before_any_is_parsed(tmp_path, monkeypatch):
    for number in range(23):
        write(tmp_path / f"M{number}.mod", f"MODULE M{number}\n{'PERS num pAt_a:=1;' * 56_000}\nENDMODULE\n")
    monkeypatch.setattr(tasks, "parse_module", lambda *_: pytest.fail("parsing takes seconds"))
    with pytest.raises(InputError, match="over the limit of 8 MB"):
        read_taught_data(PROJECT, tmp_path)
