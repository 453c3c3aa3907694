from frida_studio.formats.sheets.sequences.sheet import write_sequence
from frida_studio.geometry.travel import measured_ms
from frida_studio.model import Arm
from frida_studio.ui.imports.preview import ImportPreview
from tests.formats.sheets.saved import xlsx_file


def test_times_are_shown_before_they_are_applied(frida, tmp_path):
    sheet = tmp_path / "times.csv"
    sheet.write_text("<b>Left tray</b>\nfrom,to,time (s)\nTray 2,Fixture 1,3\nTotal,,3\n")
    with frida.answering(sheet, "Right arm", "Cancel"):
        frida.window.times.import_times.trigger()
    assert frida.previewed == [
        "Left arm: nothing",
        "Right arm: 1 travel time and 0 task durations",
        "row 4 'Total, 3'",
        "row 1 '<b>Left tray</b>'",
    ]
    assert frida.document.undo_stack.count() == 0
    with frida.answering(sheet, "Right arm", "Import"):
        frida.window.times.import_times.trigger()
    assert measured_ms(frida.project, Arm.RIGHT) == {("tray2", "fixture1"): 3000}


def test_a_sequence_is_shown_before_it_is_timed(frida, tmp_path, monkeypatch):
    plan, timed = frida.document.work.plan, []
    write_sequence(tmp_path / "mine.csv", frida.document.problem(), plan)
    exchange = frida.window.commands.exchange
    monkeypatch.setattr(exchange.retimer, "time", lambda _, sequence, objective: timed.append(sequence))
    with frida.answering(tmp_path / "mine.csv", "Cancel"):
        exchange.import_sequence()
    assert frida.previewed[0].startswith(f"Left arm: {len(plan.arms[Arm.LEFT])} tasks") and not timed
    with frida.answering(tmp_path / "mine.csv", "Time it"):
        exchange.import_sequence()
    assert timed == [plan.sequence()]


def choosing(monkeypatch, *answers):
    """Takes the answers in turn, in the preview's first open list, and notes each time whether she could go on."""
    could_go_on = []

    def choose(preview):
        for answer in answers:
            could_go_on.append(preview.go_on.isEnabled())
            box = next(box for box in preview.questions.choices.values() if not box.currentData())
            box.setCurrentIndex(box.findText(answer))
        preview.go_on.click()
        return preview.result()

    monkeypatch.setattr(ImportPreview, "exec", choose)
    return could_go_on


def test_she_says_in_the_preview_what_tabs_and_corners_are(frida, tmp_path, monkeypatch):
    sheets = {"Vänster": "till/från (s),Tray 2|Fixture 1,3", "Höger": "from/to (s),Tray 2|Fixture 1,4"}
    could_go_on = choosing(monkeypatch, "Moves from column to row", "Left arm", "Left arm", "Right arm")
    frida.window.times.read(xlsx_file(tmp_path, sheets))
    assert not any(could_go_on)
    assert measured_ms(frida.project, Arm.LEFT) == {("tray2", "fixture1"): 3000}
    assert measured_ms(frida.project, Arm.RIGHT) == {("fixture1", "tray2"): 4000}


def test_she_says_in_the_preview_which_column_gives_the_order(frida, tmp_path, monkeypatch):
    plan, timed, path = frida.document.work.plan, [], tmp_path / "mine.csv"
    write_sequence(path, frida.document.problem(), plan)
    head, *rows = path.read_text("utf-8-sig").splitlines()
    path.write_text("\n".join([head.replace("step", "Schritt"), *reversed(rows)]), "utf-8")
    exchange = frida.window.commands.exchange
    monkeypatch.setattr(exchange.retimer, "time", lambda _, sequence, objective: timed.append(sequence))
    could_go_on = choosing(monkeypatch, "Column of steps, which give the order")
    with frida.answering(path):
        exchange.import_sequence()
    assert could_go_on == [False] and timed == [plan.sequence()]
