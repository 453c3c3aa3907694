"""No save from the window loses what something else has written."""

import os
from dataclasses import replace

import pytest
from PySide6.QtGui import QAction

from frida_studio.formats.project_file import Work, read_work, write_work
from tests.builders import two_sided


def rename_on_disk(path):
    """As a command would, but leaving the file's size and time as they were."""
    work, before = read_work(path), path.stat()
    write_work(path, replace(work, project=work.project.changed(name=work.project.name[::-1])))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    return path.read_bytes()


@pytest.fixture
def path(she, tmp_path):
    """Of the open project, which has an unsaved tray."""
    write_work(tmp_path / "cell.frida", Work(two_sided()))
    she.window.files.open([tmp_path / "cell.frida"])
    she.draw("Tray", 100, 500)
    return tmp_path / "cell.frida"


@pytest.mark.parametrize(("keys", "answers"), [("Ctrl+S", []), ("Ctrl+Q", ["Save"]), ("Ctrl+N", ["Save"])])
def test_each_way_of_saving_asks_first_and_cancel_loses_nothing(she, path, keys, answers):
    theirs, mine = rename_on_disk(path), she.document.work
    with she.answering(*answers, "Cancel"):
        she.keys(keys)
    assert path.read_bytes() == theirs and she.document.work is mine
    assert she.window.isVisible() and she.window.isWindowModified()


def test_both_can_be_kept(she, path):
    theirs = rename_on_disk(path)
    with she.answering("Save as…", path.with_stem("mine")):
        she.keys("Ctrl+S")
    assert path.read_bytes() == theirs and read_work(path.with_stem("mine")) == she.document.work


def test_she_can_overwrite_and_is_not_asked_again(she, path):
    rename_on_disk(path)
    with she.answering("Overwrite"):
        she.keys("Ctrl+S")
    she.draw("Tray", 100, -500)
    she.keys("Ctrl+S")
    assert read_work(path) == she.document.work


@pytest.mark.parametrize("meanwhile", ["touch", "unlink"])
def test_nothing_is_asked_where_nothing_can_be_lost(she, path, meanwhile):
    getattr(path, meanwhile)()
    she.keys("Ctrl+S")
    assert read_work(path) == she.document.work


def test_a_change_between_reading_and_showing_counts(she, path):
    work = read_work(path)
    theirs = rename_on_disk(path)
    she.window.files.show(work, path)
    with she.answering("Cancel"):
        she.keys("Ctrl+S")
    assert path.read_bytes() == theirs


@pytest.mark.parametrize("is_changed", [True, False])
def test_recovered_work_asks_only_if_its_file_has_changed_since(she, path, new_window, is_changed):
    assert she.window.files.recovery.save_now()
    she.window.files.recovery.copy.release()
    before, later = rename_on_disk(path) if is_changed else path.read_bytes(), new_window()
    with later.answering("Recover", *["Cancel"] * is_changed):
        later.window.files.offer_recovery()
        later.keys("Ctrl+S")
    assert (path.read_bytes() == before) == is_changed


@pytest.mark.parametrize("name", ["cell.frida", "cell.DZN", "FridaSite.mod", "times.xlsx"])
def test_an_export_replaces_no_input_of_another_kind(frida, tmp_path, name):
    (tmp_path / name).write_text("hers")
    with frida.answering(tmp_path / name, "Yes"):
        frida.press("Report")
    assert f"{tmp_path / name} is " in frida.message() and (tmp_path / name).read_text() == "hers"


def test_a_project_is_not_saved_over_its_data(frida, tmp_path):
    (tmp_path / "cell.dzn").write_text("hers")
    with frida.answering(tmp_path / "cell.dzn", "Yes"):
        frida.keys("Ctrl+S")
    assert "MiniZinc data" in frida.message() and (tmp_path / "cell.dzn").read_text() == "hers"


def test_an_export_does_not_replace_the_open_project_whatever_its_ending(frida, tmp_path):
    write_work(path := tmp_path / "cell.html", frida.document.work)
    frida.window.files.open([path])
    with frida.answering(path, "Yes"):
        frida.press("Report")
    assert "is a project" in frida.message() and read_work(path) == frida.document.work


@pytest.mark.parametrize("name", ["cell.png", "cell.svg"])
def test_a_picture_may_replace_an_earlier_one(frida, tmp_path, name):
    [export] = (each for each in frida.window.findChildren(QAction) if each.text() == "&Cell picture…")
    with frida.answering(tmp_path / name):
        export.trigger()
    earlier = (tmp_path / name).read_bytes()
    frida.draw("Tray", 100, 500)
    with frida.answering(tmp_path / name, "Yes"):
        export.trigger()
    assert (tmp_path / name).read_bytes() != earlier


def test_an_export_may_replace_its_own_kind(frida, tmp_path):
    (tmp_path / "report.html").write_text("old")
    with frida.answering(tmp_path / "report.html", "Yes"):
        frida.press("Report")
    assert "Place Frame" in (tmp_path / "report.html").read_text("utf-8")
