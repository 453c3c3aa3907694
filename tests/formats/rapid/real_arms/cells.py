"""Cells for the program for real arms. Each is made once."""

from functools import cache

from frida_studio import NoPlanError, api
from frida_studio.model import Arm, Built, Grip, Room, ToolData
from frida_studio.model.edits.assembly import with_nodes
from tests.builders import on_real_arms, station, two_sided, with_stations
from tests.formats.rapid.process_cells import WIRED
from tests.formats.rapid.real_arms.cell import FlyingCell
from tests.real_sizes import real_size_project

WORK_LIMIT = 0.02


def solved(project, objective="cycle"):
    """With one product in work at a time."""
    project = project.changed(settings=project.settings.changed(work_limit=WORK_LIMIT, max_in_work=1))
    return project, api.solve(project, objective=objective, workers=1)


@cache
def example(name, objective="cycle"):
    project = api.load(f"example:{name}")
    project = project if project.has_real_arms else on_real_arms(project)
    return FlyingCell(*solved(project, objective), **({"signals": WIRED} if name == "board" else {}))


@cache
def two_hands_and_a_tool():
    """A supported press, a cure across the arms, a tool change, and an output with pockets."""
    project = with_stations(on_real_arms(two_sided()), station("rack", 200, 400))
    stations = [each.changed(columns=5) if each.id == "output" else each for each in project.cell.stations]
    robot = project.robot.changed(tools=[ToolData(name="Tongs", tcp=(0, 0, 136), grams=20)])
    project = project.changed(cell=project.cell.changed(stations=stations), robot=robot)
    base, box = (project.assembly.nodes[id] for id in ("base", "box"))
    press = base.steps[0].changed(supported=True, then_wait_ms=9000, arm=Arm.LEFT)
    base = base.changed(steps=[press], positions=[(10, -15, 5)], needs_tool="Tongs", arm=Arm.LEFT)
    return FlyingCell(*solved(with_nodes(project, base, box.changed(arm=Arm.LEFT))))


@cache
def in_the_air():
    """The lid is mounted on the base while the other arm holds that."""
    project = with_stations(on_real_arms(two_sided()), station("meeting", 340, 0, z=180))
    lid, box = (project.assembly.nodes[id] for id in ("lid", "box"))
    lid, box = lid.changed(positions=[(15, 5, 10)]), box.changed(built=Built.IN_HAND, size=(30, 24, 14))
    return FlyingCell(*solved(with_nodes(project, lid, box)))


@cache
def grips_and_a_room():
    """The base is gripped from within, the box with its own opening, and the press may move."""
    project = on_real_arms(two_sided())
    base, box = (project.assembly.nodes[id] for id in ("base", "box"))
    press = base.steps[0].changed(room=Room(least=(-10, 0, 0), greatest=(10, 0, 15)))
    base = base.changed(steps=[press], grip=Grip(outward=True, force=8, opening=10))
    return FlyingCell(*solved(with_nodes(project, base, box.changed(grip=Grip(opening=36)))))


def random_cell(seed):
    """None if the project has no plan. An export that is refused raises."""
    try:
        project, plan = solved(real_size_project(seed), ["cycle", "makespan", "cycle"][seed % 3])
    except NoPlanError:
        return None
    return FlyingCell(project, plan)
