from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QApplication

from frida_studio.ui.editing.callout import Callout


def callout(she):
    (shown,) = (each for each in she.window.findChildren(Callout) if each.isVisible())
    assert shown.window().rect().contains(shown.geometry())
    return shown


def is_beside(shown, widget, spot=None):
    spot = QRect(spot or widget.rect())
    spot.moveTopLeft(widget.mapTo(shown.window(), spot.topLeft()))
    return not shown.geometry().intersects(spot) and shown.geometry().intersects(spot.adjusted(0, -25, 0, 25))


def test_a_name_that_is_taken_is_refused_at_its_field_and_she_can_try_again(frida):
    frida.click(frida.cell, frida.at_station("tray2"))
    frida.keys("F2")
    frida.type("tray  1")
    frida.keys("Return")
    assert callout(frida).text() == "There is already a station called 'Tray 1'. Choose another name."
    assert is_beside(callout(frida), frida.field("Name")) and QApplication.focusWidget() is frida.field("Name")
    frida.type("Windows")
    frida.keys("Return")
    assert frida.project.station_name("tray2") == "Windows"
    assert not any(each.isVisible() for each in frida.window.findChildren(Callout))


def test_a_refused_drop_is_explained_where_she_let_go(frida):
    frida.drag(frida.graph, frida.at_node("product"), frida.at_node("cover"))
    at = frida.at_node("cover").toPoint()
    assert "cycle" in callout(frida).text() and is_beside(callout(frida), frida.graph, QRect(at, at))


def test_a_refused_time_names_its_task_at_its_cell(frida):
    times = frida.window.times
    frida.window.bring_up("Times")
    times.table.setCurrentIndex(index := times.model.index(0, 0))
    times.table.setFocus()
    times.model.setData(index, "0")
    assert f"'{times.model.headerData(0, Qt.Orientation.Vertical)}' takes no time" in callout(frida).text()
    assert is_beside(callout(frida), times.table.viewport(), times.table.visualRect(index))


def test_a_refusal_in_a_dialog_is_shown_in_that_dialog(frida):
    frida.keys("Ctrl+E")
    field = frida.field("Entry routine", frida.window.rapid_dialog.form)
    frida.type_into(field, " ")
    assert callout(frida).window() is frida.window.rapid_dialog and is_beside(callout(frida), field)


def test_solve_says_at_its_button_why_it_cannot(she):
    she.keys("F5")
    assert "assembly is empty" in callout(she).text() and is_beside(callout(she), she.window.commands.solve_button)


def test_on_a_small_screen_the_window_starts_maximised_and_fits(new_window):
    window = type(new_window().window)()
    assert window.screen().availableSize().height() < 1000 and window.isMaximized()
    assert window.minimumSizeHint().width() <= 1200 and window.minimumSizeHint().height() <= 650
    window.close()
    window.deleteLater()
