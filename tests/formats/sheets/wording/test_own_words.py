"""A sheet in the user's own words is never misread: the import stops, and its advice leads to the right result."""

import re
import shlex
from functools import partial

import pytest

from frida_studio.cli.sheet_advice import advising_flags
from frida_studio.errors import InputError
from frida_studio.formats.sheets.sequences.sheet import read_sequence
from frida_studio.formats.sheets.times.reader import read_times
from frida_studio.formats.sheets.wording.glossary import MeaningNeededError
from frida_studio.formats.sheets.wording.quantities import Unit
from frida_studio.model import Arm
from frida_studio.planning import Stop, compile_project
from tests.formats.sheets.saved import STARTER, csv_file, said, taken, xlsx_file

PROBLEM = compile_project(STARTER)
KNOWLEDGE = {
    "left": r"links|linke|vänster|左|^v$|^1$|arm 1",
    "right": r"rechts|rechte|höger|右|^h$|^2$|arm 2",
    "to/from": r"nach.{1,3}von|till.{1,3}från|到.从|zeilen: nach|^von$|ziel.{1,3}start|←",
    "from/to": r"von.{1,3}nach|från.{1,3}till|add a row",
    "left task": r"^links$",
    "right task": r"^rechts$",
    "task": r"aufgabe|uppgift|任务|^name$",
    "from": r"^von$|^start$|^从$",
    "to": r"^nach$|^ziel$|^到$",
    "time": r"^zeit|^tid|时间|^lauf",
    "arm": r"^seite|^sida|手臂|^roboter|^hand$",
    "step": r"schritt|steg|步骤|^id$|^column 1$|^nr",
    "station": r"^ort$",
    "note": "",
}
"""What someone who knows the languages would answer: the first meaning that is offered and suits."""


def following_advice(read):
    """The result, and the meanings that had to be given for it."""
    meanings = []
    for _ in range(8):
        try:
            with advising_flags():
                return read(meanings=meanings), meanings
        except InputError as error:
            if "No table needs your answer: leave it out" in str(error) and read.keywords["arm"]:
                read = partial(read, arm=None)
                continue
            advice = re.findall(r'--read (".*?=MEANING") with (.*?) \(', str(error))
            assert advice, error
            for flag, choices in advice:
                text = shlex.split(flag)[0].removesuffix("=MEANING")
                suits = (each for each, words in KNOWLEDGE.items() if re.search(words, text.lower()))
                meanings.append((text, next(each for each in suits if each in choices.split(" | "))))
    pytest.fail(f"the advice goes round in circles: {meanings}")


def saved(folder, sheets):
    return csv_file(folder, sheets) if isinstance(sheets, str) else xlsx_file(folder, sheets)


BASE, CAP = "task,time (s)|Pick Base,2.9", "task,time (s)|Pick Cap,4"
APART, BOTH = {"left base.pick": 2900, "right cap.pick": 4000}, {"left base.pick": 2900, "right base.pick": 3100}
TURNED, STRAIGHT = ",Tray 1,Fixture 1|Tray 1,,3.4|Fixture 1,3.2,", ",Tray 1,Fixture 1|Tray 1,,3.2|Fixture 1,3.4,"
MOVES = {"left tray1 fixture1": 3200, "left fixture1 tray1": 3400}
OTHER, TWO_ARMS = ",Tray 3,Output|Tray 3,,2.2", MOVES | {"right tray3 output": 2200}
TIMES = [
    *((corner + TURNED, MOVES) for corner in ("nach \\ von (s)", "till/från", "到\\从", "Ziel \\ Start", "←")),
    ("left arm: nach \\ von (s)" + TURNED, MOVES),
    ("von \\ nach" + STRAIGHT, MOVES),
    ('Zeilen: nach; Spalten: "von"!|' + TURNED, MOVES),
    ("Left arm|Zeilen: nach, Spalten: von|(s)" + TURNED, MOVES),
    ("Left arm (s)|Add a row to extend|" + STRAIGHT, MOVES),
    ("T_ROB_L, Zeilen: nach|" + TURNED, MOVES),
    (TURNED + "||Zeilen: nach", MOVES),
    (",Von|left (s)" + TURNED, MOVES),
    (",left (s),Tray 1,Fixture 1|Nach,Tray 1,,3.4|,Fixture 1,3.2,", MOVES),
    ({"Nach-Von": TURNED}, MOVES),
    ("Vänster: till \\ från" + TURNED + "||Höger: från \\ till" + OTHER, TWO_ARMS),
    ("Vänster: to \\ from" + TURNED + "||Höger: from \\ to" + OTHER, TWO_ARMS),
    ({"左臂": "到\\从" + TURNED, "右臂": "from/to" + OTHER}, TWO_ARMS),
    (
        "Seite,from/to,Tray 1,Output|links,Tray 2,3,|rechts,Tray 3,,2",
        {"left tray2 tray1": 3000, "right tray3 output": 2000},
    ),
    (
        "from/to,Tray 1,Output,Seite|Tray 2,3,,links|Tray 3,,2,rechts",
        {"left tray2 tray1": 3000, "right tray3 output": 2000},
    ),
    ("Nach,Von,Zeit (s)|Fixture 1,Tray 1,3.2|Tray 1,Fixture 1,3.4", MOVES),
    ("Start,Ziel,Zeit (ms)|Tray 1,Fixture 1,3200|Fixture 1,Tray 1,3400", MOVES),
    ("手臂,到,从,时间|左,Fixture 1,Tray 1,3.2|左,Tray 1,Fixture 1,3.4|右,Output,Tray 3,2.2", TWO_ARMS),
    *(
        ({one: BASE, other: CAP}, APART)
        for one, other in [("Vänster arm", "Höger arm"), ("左", "右"), ("Arm 1", "Arm 2")]
    ),
    (f"Links|{BASE}||Rechts|{CAP}", APART),
    (f"# links|{BASE}||# rechts|{CAP}", APART),
    ({"L": BASE, "H": CAP}, APART),
    (",Links,Rechts|task,time (s),duration (s)|Pick Base,2.9,|Pick Cap,,4", APART),
    (f"Left arm|{BASE}||Rechts from/to{OTHER}", {"left base.pick": 2900, "right tray3 output": 2200}),
    ("Nach,Von|left" + TURNED, MOVES),
    (f"{BASE}||Rechts|{CAP}", APART),
    (f"Left arm|{BASE}|Rechts in s|Pick Cap,4", {"left base.pick": 2900, "right cap.pick": 4000}, Arm.RIGHT),
    ("Vänster,,,Höger|task,time (s),,task,time (s)|Pick Base,2.9,,Pick Cap,4", APART),
    ("task,links (s),rechts (s)|Pick Base,2.9,3.1", BOTH),
    ("task,links time (s),rechts time (s)|Pick Base,2.9,|Pick Cap,,4", APART),
    ("task,left (s),höger|Pick Base,2.9,|Pick Cap,,4", APART),
    ("task,left (s),Rack|Pick Base,2.9,4", {"left base.pick": 2900}),
    ("Uppgift,Vänster (ms),Höger (ms)|Pick Base,2900,3100", BOTH),
    (",Links,Rechts|task,time (s),time (s)|Pick Base,2.9,3.1", BOTH),
    ("task,Zeit (s),,Remarks|,links,rechts|Pick Base,2.9,3.1", BOTH),
    *(
        (f"{heading},task,time (s)|{left},Pick Base,2.9|{right},Pick Cap,4", APART)
        for heading, left, right in [
            ("Seite", "links", "rechts"),
            ("Hand", "links", "rechts"),
            ("arm", "V", "H"),
            ("Roboter ID", 1, 2),
        ]
    ),
    ({"Aufgaben": "Aufgabe,rechts (s)|Pick Cap,4", "Left": BASE}, APART),
    ("name,left (s),Bemerkung|Pick Base,2.9,langsam", {"left base.pick": 2900}),
]


@pytest.mark.parametrize("case", TIMES, ids=[str(case[0]) for case in TIMES])
def test_times_come_out_right_though_an_arm_is_given_for_the_whole_file(tmp_path, case):
    sheets, expected, arm = (*case, Arm.LEFT)[:3]
    path = saved(tmp_path, sheets)
    unit = None if "(ms)" in str(sheets) else Unit.SECONDS
    times, _ = following_advice(partial(read_times, path, STARTER, unit, arm=arm))
    assert taken(times) == expected


STOPS = {Arm.LEFT: (Stop("base.pick"), Stop("base.place")), Arm.RIGHT: (Stop("cap.pick"),)}
SHUFFLED = "|2,left,Place Base|1,left,Pick Base|1,right,Pick Cap"
SEQUENCES = [
    *(f"{heading},arm,task{SHUFFLED}" for heading in ("Schritt", "Steg", "步骤", "ID", "", "Nr.", "Schritt n")),
    "步骤,手臂,任务|2,左,Place Base|1,左,Pick Base|1,右,Pick Cap",
    "Schritt,Seite,Aufgabe,Bemerkung|2,links,Place Base,gut|1,links,Pick Base|1,rechts,Pick Cap",
    "Links,Rechts|Pick Base,Pick Cap|Place Base",
    "Links,,Rechts|task,station,task,station|Pick Base,,Pick Cap|Place Base",
    "Left arm|task|Pick Base|Place Base|Höger|Pick Cap",
    {"Vänster": "Steg,Uppgift|2,Place Base|1,Pick Base", "Höger": "Steg,Uppgift|1,Pick Cap"},
]


@pytest.mark.parametrize("sheets", SEQUENCES, ids=str)
def test_a_sequence_comes_out_in_her_order(tmp_path, sheets):
    sequence, meanings = following_advice(partial(read_sequence, saved(tmp_path, sheets), PROBLEM))
    assert sequence.stops == STOPS and meanings


@pytest.mark.parametrize(
    ("text", "unclear", "cause"),
    [
        (
            "arm,from,to,Richtung,s|left,Tray 1,Output,zurück,3",
            "richtung",
            "'Richtung' holds text that could say which way",
        ),
        ("from,to,s,time zurück (s)|Tray 1,Output,3.0,4.0", "time zurück (s)", "could be for the way back"),
        ("Links,from,to,s|x,Tray 1,Output,3", "Links", "could say which arm a row is for"),
        (",Links,Rechts|from/to (s),Output,Tray 3|Tray 1,3", "Links, Rechts", "give each arm a matrix of its own"),
    ],
)
def test_what_cannot_be_read_stops_the_import_until_it_is_called_a_note(tmp_path, text, unclear, cause):
    read = partial(read_times, csv_file(tmp_path, text), STARTER, arm=Arm.LEFT)
    with pytest.raises(MeaningNeededError, match=cause):
        read()
    assert taken(read(meanings=[(unclear, "note")])) == {"left tray1 output": 3000}


def test_the_separator_is_found_though_no_heading_is_understood(tmp_path):
    path = csv_file(tmp_path, "Zelle 4, Mai, Tagschicht|Aufgabe;links (s)|Pick Base;2,9")
    assert taken(following_advice(partial(read_times, path, STARTER))[0]) == {"left base.pick": 2900}


def test_her_words_tell_the_code_page(tmp_path):
    path = csv_file(tmp_path, "任务,左臂|Pick Base,2.9", "gbk")
    times = read_times(path, STARTER, meanings=[("任务", "task"), ("左臂", "left s")])
    assert taken(times) == {"left base.pick": 2900}


def test_numbered_columns_of_times_are_repeats(tmp_path):
    path = csv_file(tmp_path, "arm,task,Lauf 1 (s),Lauf 2 (s)|left,Pick Base,2,4")
    times, _ = following_advice(partial(read_times, path, STARTER))
    assert taken(times) == {"left base.pick": 3000}
    assert "As you said, 'Lauf 1 (s)' was read as 'time 1 (s)'." in said(times)


def test_a_title_over_a_matrix_with_a_clear_corner_is_only_pointed_out(tmp_path):
    times = read_times(csv_file(tmp_path, "Meine Zeiten|left (s)" + STRAIGHT), STARTER)
    assert taken(times) == MOVES and "Check that 'Meine Zeiten' does not say otherwise" in said(times)


@pytest.mark.parametrize(
    ("meanings", "cause"),
    [
        ([("links (s)", "lift")], "cannot mean 'lift', but only: left, right"),
        ([("links (s)", "left"), ("Links (s)", "right")], "cannot mean both left and right"),
        ([("links (s)", "left"), ("linsk (s)", "right")], "is 'linsk (s)', other than"),
        ([("links (s)", "left"), ("Pick Base", "note")], "is 'Pick Base', other than as the name of a station or task"),
    ],
)
def test_a_meaning_that_cannot_be_used_is_refused(tmp_path, meanings, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_times(csv_file(tmp_path, "task,links (s)|Pick Base,3"), STARTER, meanings=meanings)
