from PySide6.QtWidgets import QToolButton

from frida_studio.ui.widgets.basic import Tools


def test_each_menu_of_a_toolbar_opens_from_the_overflow_too(she):
    checked = []
    for tools in she.window.findChildren(Tools):
        for item in tools.actions():
            button = tools.widgetForAction(item)
            if isinstance(button, QToolButton) and button.popupMode() is QToolButton.ToolButtonPopupMode.InstantPopup:
                assert item.menu() and item.menu().actions(), item.text()
                checked.append(item.text())
    assert {"More", "Arrange", "Step", "Order", "Studies"} <= set(checked)


def test_a_narrow_cell_has_more_and_arrange_in_its_overflow(she):
    tools = she.window.cell.tools
    tools.setFixedWidth(250)
    overflow = tools.findChild(QToolButton, "qt_toolbar_ext_button")
    she.until(lambda: overflow.isVisible() and overflow.menu())
    menus = {item.text(): item.menu() for item in overflow.menu().actions()}
    assert menus["Arrange"].actions() == she.window.cell.arranging
    next(item for item in menus["More"].actions() if item.text() == "Machine").trigger()
    she.click(she.cell, she.cell.pixel((300, 300)))
    assert [station.kind for station in she.project.cell.stations] == ["machine"]
