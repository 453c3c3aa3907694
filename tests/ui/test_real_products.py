"""Products with free order, waits, two hands and tools, entered from nothing with the mouse and the keyboard alone."""

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton, QWidget

from frida_studio import check
from frida_studio.formats.inputs import open_work
from frida_studio.formats.project_file import Work
from frida_studio.model import Built, Link
from frida_studio.model.edits.assembly import add_sub_assembly
from frida_studio.model.edits.building import with_built
from frida_studio.planning.analysis.gantt.bars import BarKind
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.ui.editing.callout import Callout
from tests.ui.engineer import LEFT

IN_THE_MENU = ("Parking place", "Machine", "Meeting place", "Tool rack")


def name_it(she, name):
    she.come_back()
    she.type(name)
    she.keys("Return")


def draw(she, kind, name, x, y):
    she.choose("More", kind) if kind in IN_THE_MENU else she.press(kind)
    she.click(she.cell, she.cell.pixel((x, y)))
    name_it(she, name)


def node(she, name):
    return next(node for node in she.project.assembly.nodes.values() if node.name == name)


def select(she, name):
    she.click(she.graph, she.at_node(node(she, name).id, 0.15))


def add(she, key, name, into=None, **times):
    select(she, into) if into else she.graph.setFocus()
    she.keys(key)
    name_it(she, name)
    for title, time in times.items():
        she.type_into(she.shown(title), str(time))


def add_step(she, kind, name, takes, at=None):
    she.choose("Step", kind)
    name_it(she, name)
    she.type_into(she.shown("takes", -1), str(takes))
    if at:
        she.pick(she.shown("at", -1), at)


def build(she, where):
    """Each step down the list reshapes the form, and she stays in the list."""
    she.shown("Built").setFocus()
    for _ in range(she.shown("Built").findText(where)):
        she.keys("Down")
    assert QApplication.focusWidget().currentText() == where


def lowered(project):
    """All that the solver would know of the product, in names."""
    work = compile_workload(project)

    def name(task):
        return work.tasks[task].name

    def facts(task):
        stations = {work.stations[station].name for station in work.choices[task.choice].stations}
        return task.kind, task.duration_ms, task.rack_tool is not None and work.rack_tools[task.rack_tool], stations

    return (
        {task.name: facts(task) for task in work.tasks},
        {
            (name(precedence.first), name(precedence.second), precedence.min_delay_ms, precedence.max_delay_ms)
            for precedence in work.precedences
        },
        {tuple(map(name, each.tasks)) for each in (*work.carries, *work.occupancies)},
    )


def test_the_emergency_stop_box(she):
    she.pick(she.field("Collisions"), "Stations only")
    trays = {"Top": 300, "Button": 170, "Nut": -380, "Bottom": -170, "Switch": -290}
    for name, y in trays.items():
        draw(she, "Tray", f"{name} tray", 400 if abs(y) < 350 else 250, y)
    draw(she, "Fixture", "Fixture", 470, 40)
    draw(she, "Process", "Press point", 470, -50)
    she.pick(she.shown("Part of"), "Fixture")
    draw(she, "Output", "Output", 340, -40)
    draw(she, "Meeting place", "In the air", 330, 60)
    draw(she, "Tool rack", "Tool changer", 210, 0)
    she.type_into(she.shown("Tool change"), "12")

    add(she, "S", "Emergency stop")
    she.tick("More")
    build(she, "At the output")
    add(she, "S", "Lower half", "Emergency stop", Pick=0.001, Place=1)
    she.type_into(she.shown("Needs tool"), "Tool 2")
    add(she, "S", "Upper half", "Emergency stop", Place=3)
    add(she, "S", "Pair", "Upper half", Pick=2)
    she.type_into(she.shown("Needs tool"), "Tool 1")
    add_step(she, "Process", "Lift", 1, "In the air")
    she.tick("supported", -1)
    add_step(she, "Process", "Turn over", 4, "In the air")
    she.tick("Order")
    for name, into, pick, place, tool in (
        ("Bottom", "Lower half", 1, 2, "Tool 2"),
        ("Switch", "Lower half", 1, 3, "Tool 2"),
        ("Top", "Pair", 1, 2, "Tool 1"),
        ("Button", "Pair", 1, 5, "Tool 1"),
        ("Nut", "Upper half", 2, 52, "Tool 1"),
    ):
        add(she, "P", name, into, Pick=pick, Place=place)
        she.pick(she.shown("Needs tool"), tool)
        she.pick(she.shown("Tray"), f"{name} tray")
    select(she, "Upper half")
    build(she, "In the hand")
    with pytest.raises(IndexError):
        she.shown("Pick")
    add_step(she, "Process", "Press tight", 3, "Press point")
    add_step(she, "Parking", "Park", 1, "Top tray")
    she.type_into(she.shown("pick again"), "1")

    assert she.problems() == ["No problems found."]
    assert lowered(she.project) == lowered(open_work(["example:estop"]).project)
    she.solve_for_a_while()
    she.stop()
    assert check(she.project, she.document.work.plan) == []
    assert she.bar(lambda bar: bar.kind is BarKind.HOLD) and BarKind.RUN not in she.window.chart.legend.entries


def test_a_board_with_screws_glue_and_a_tester(she):
    she.pick(she.field("Collisions"), "Swept space")
    for name, x, y in (("Cases", 400, 300), ("Boards", 400, -300), ("Screws L", 260, 250), ("Screws R", 260, -250)):
        draw(she, "Tray", name, x, y)
        she.type_into(she.shown("Pockets"), "4")
        she.type_into(she.shown("Pockets", 1), "6")
    draw(she, "Fixture", "Fixture", 320, 0)
    draw(she, "Process", "Glue gun", 480, -160)
    draw(she, "Machine", "Tester", 470, 0)
    draw(she, "Output", "Output", 480, 150)

    add(she, "P", "Case")
    add(she, "P", "Board")
    add_step(she, "Process", "Glue", 2)
    she.tick("More")
    she.type_into(she.shown("cures for"), "10")
    add(she, "P", "Screw", Quantity=8, Trays=2)
    she.press("Fill circle")
    she.shown("Positions").setFocus()
    she.type("3")
    she.type("1,5")
    she.keys("Return")
    she.until(lambda: node(she, "Screw").positions[0] == (31.5, 0, 0))
    select(she, "Screw")
    she.keys("A")
    select(she, "Product")
    add_step(she, "Machine", "Test", 2)
    she.type_into(she.shown("runs for"), "20")

    board, screw = node(she, "Board"), node(she, "Screw")
    she.choose("Order", "Link")
    she.drag(she.graph, she.at_task(board.steps[0].id), she.at_task(board.place.id))
    she.come_back()
    she.keys("Down")
    she.keys("Tab")
    she.type("8")
    she.keys("Return")

    assert she.project.assembly.links == (Link(first=board.steps[0].id, second=board.place.id, most_ms=8_000),)
    assert (screw.any_order, screw.trays, screw.positions[2], board.place.then_wait_ms) == (True, 2, (0, 30, 0), 10_000)
    assert ["Product is 80 mm wide" in line for line in she.problems()] == [True]
    she.document.select(())
    she.type_into(she.shown("Opening"), "85")
    she.press("Copy to right")
    assert she.problems() == ["No problems found."]
    she.solve_for_a_while()
    she.stop()
    assert check(she.project, she.document.work.plan) == []
    assert she.bar(lambda bar: bar.kind is BarKind.RUN).lane == "Tester"
    assert {BarKind.RUN, BarKind.CURE, BarKind.LIMIT} <= set(she.window.chart.legend.entries)


@pytest.fixture
def starter(she):
    she.window.files.show(open_work(["example:starter"]), None)
    return she


def test_a_simple_part_shows_no_new_field_until_it_is_asked_for_or_used(starter):
    def shown():
        fields = starter.window.inspector.form.findChildren(QWidget)
        return {each.accessibleName().strip() for each in fields if each.isVisible()}

    rare = {"Trays", "Needs tool", "Placed", "cures for", "supported", "Positions"}
    select(starter, "Base")
    assert not rare & shown()
    starter.tick("More")
    assert rare <= shown()
    starter.type_into(starter.shown("Trays"), "2")
    starter.tick("More")
    assert rare & shown() == {"Trays"}
    starter.keys("Ctrl+Z")
    assert not rare & shown()


def test_a_link_is_drawn_by_keys_selected_by_a_click_and_deleted(starter):
    before = starter.project
    starter.graph.setFocus()
    for key in ("Down", "L", "Down", "Return", "Down", "Return"):
        starter.keys(key)
    (link,) = starter.project.assembly.links
    assert (link.first, link.second) == (node(starter, "Base").place.id, node(starter, "Spring").pick.id)
    starter.type_into(starter.shown("Minimum delay"), "3")
    linked = starter.project
    starter.click(starter.graph, QPointF(2, 2))
    ((path, words),) = starter.graph.links.values()
    starter.click(starter.graph, starter.graph.view.map(path.pointAtPercent(0.5)))
    assert words == "≥ 3 s" and starter.shown("Minimum delay").value() == 3
    starter.keys("Delete")
    assert starter.project == before
    starter.keys("Ctrl+Z")
    assert starter.project == linked
    select(starter, "Base")
    QTest.mouseClick(starter.shown("Link"), LEFT)
    starter.until(lambda: any(each.text() == "Delete link" for each in starter.window.findChildren(QToolButton)))
    starter.press("Delete link")
    assert starter.project == before


def test_an_arrow_key_leads_nowhere_while_there_is_no_task_to_link(she):
    project, product = add_sub_assembly(she.project, None)
    she.window.files.show(Work(with_built(project, product, Built.AT_OUTPUT)), None)
    she.window.bring_up("Assembly")
    she.graph.setFocus()
    for key in ("L", "Down"):
        she.keys(key)
    assert she.graph.linking.at is None


def test_a_cycle_is_refused_where_it_is_drawn(starter):
    before, base, spring = starter.project, node(starter, "Base"), node(starter, "Spring")
    starter.graph.setFocus()
    starter.keys("L")
    with starter.dragging(starter.graph, starter.at_task(spring.place.id), starter.at_task(base.pick.id)):
        assert starter.graph.linking.words.startswith("That would make a cycle: 'Place Spring' comes before")
    callout = starter.window.findChild(Callout)
    spot = starter.graph.mapTo(starter.window, starter.at_task(base.pick.id).toPoint())
    assert "cycle" in callout.text() and callout.geometry().adjusted(0, -30, 0, 30).contains(spot)
    starter.keys("Escape")
    assert starter.project == before and starter.graph.linking is None
