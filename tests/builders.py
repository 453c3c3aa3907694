"""Small projects for tests and benchmarks, written in a line or drawn at random."""

import math
from random import Random

from frida_studio import load
from frida_studio.model import (
    Action,
    Arm,
    ArmDurations,
    Assembly,
    Built,
    Cell,
    CollisionMode,
    Link,
    MeasuredTravel,
    Obstacle,
    Part,
    Project,
    Robot,
    Station,
    StationKind,
    Step,
    StepKind,
    SubAssembly,
    Tool,
)
from frida_studio.model.edits.assembly import add_step, with_nodes
from frida_studio.model.edits.cell import move_stations, with_stations
from frida_studio.planning.compiling.workload import compile_workload
from frida_studio.planning.explaining.diagnosis import link_refusal

TOP_VIEW_MODES = [mode for mode in CollisionMode if mode is not CollisionMode.ARMS]


def station(id, x, y, **fields):
    """The kind is the id without its number: `tray1`, `fixture2`, `output`."""
    kind = StationKind(id.rstrip("0123456789"))
    name = f"{kind.capitalize()} {id.removeprefix(kind)}".strip()
    return Station(**{"id": id, "name": name, "kind": kind, "x": x, "y": y} | fields)


def part(id, tool=Tool.GRIPPER, **fields):
    return Part.new(id, **{"name": id.capitalize()} | fields).with_tool(tool)


def sub(id, *children, **fields):
    return SubAssembly.new(id, **{"name": id.capitalize(), "children": children} | fields)


def press(id, time_ms=600, **fields):
    return Step.taking(id, time_ms, **{"name": "Press", "kind": StepKind.FIXTURE} | fields)


def park(id, again, station):
    return Step.taking(
        id, 1_000, name="Park", kind=StepKind.PARK, station=station, pick_again=Action.taking(again, 900)
    )


def project_of(stations, *nodes, robot=None, **cell):
    parts = [node for node in nodes if isinstance(node, Part)]
    subs = [node for node in nodes if isinstance(node, SubAssembly)]
    return Project(
        robot=robot or Robot(),
        cell=Cell(stations=stations, **cell),
        assembly=Assembly(parts=parts, sub_assemblies=subs),
    )


def on_real_arms(project):
    return project.changed(cell=project.cell.changed(collisions=CollisionMode.ARMS))


def with_links(project, *links):
    return project.changed(assembly=project.assembly.changed(links=(*project.assembly.links, *links)))


def tutorial_project():
    """The box that the tutorial draws."""
    trays = [station("tray1", 330, 300), station("tray2", 470, 0), station("tray3", 330, -300)]
    others = [station("camera", 470, 0, z=150, over="tray2"), station("fixture", 300, 0), station("output", 300, -140)]
    parts = [part("base"), part("board", Tool.SUCTION), part("lid", steps=[press("lid.press")])]
    return on_real_arms(project_of(trays + others, *parts, sub("box", "base", "board", "lid")))


def two_sided(**cell):
    """A tray for each arm alone, and a fixture and an output for both."""
    stations = [
        station("tray1", 330, 360),
        station("tray2", 330, -360),
        station("fixture1", 320, 0),
        station("output", 480, 0),
    ]
    return project_of(stations, part("base", steps=[press("press")]), part("lid"), sub("box", "base", "lid"), **cell)


def screws_in_trays(quantity, pockets, **fields):
    """Each tray has so many pockets. The first is the left arm's alone, and the second the right arm's."""
    places = [(330, 360), (330, -360), (440, -110)]
    trays = [station(f"tray{n + 1}", *places[n], rows=count, size_x=40, size_y=40) for n, count in enumerate(pockets)]
    screw = part("screw", quantity=quantity, any_order=True, **fields)
    return project_of([*trays, station("fixture1", 320, 0), station("output", 480, 20)], screw, sub("box", "screw"))


def parked_on_a_tray(pockets=1, **fields):
    """The base is parked on the screws' tray."""
    trays = [station("tray1", 330, 360), station("tray2", 400, -100, rows=pockets, size_x=40, size_y=40)]
    base = part("base", station="tray1", steps=[park("park", "again", "tray2")])
    nodes = base, part("screw", **{"station": "tray2"} | fields), sub("box", "base", "screw")
    return project_of([*trays, station("fixture1", 320, 0), station("output", 480, 20)], *nodes)


def _timed(random, id, model=Action, **fields):
    left, right = (100 * random.randint(3, 50) for _ in Arm)
    return model(id=id, estimate_ms=ArmDurations(left=left, right=right), **fields)


def _random_node(random, kind, id, richness, is_product=False, **fields):
    steps = []
    if random.random() < 0.3 * richness:
        steps.append(_timed(random, f"{id}.blow", Step, name="Blow off", kind=StepKind.PROCESS))
    if random.random() < 0.5 * richness and not is_product:
        arm = random.choice([None] * 8 + list(Arm))
        steps.append(_timed(random, f"{id}.press", Step, name="Press", kind=StepKind.FIXTURE, arm=arm))
    node = kind(
        id=id,
        name=id.upper(),
        pick=_timed(random, f"{id}.pick"),
        place=_timed(random, f"{id}.place"),
        steps=steps,
        ordered_steps=random.random() < 0.3,
        arm=random.choice([None] * 14 + list(Arm)),
        **fields,
    )
    return node.with_tool(Tool.SUCTION if random.random() < 0.4 * richness else Tool.GRIPPER)


def random_assembly(random, parts, subs, richness=1.0, types=None):
    """A tree of so many parts and sub-assemblies; `richness` scales how often steps, suction and repeats come up."""
    children = [[] for _ in range(subs)]
    for number in range(1, subs):
        children[random.randrange(number)].append(f"s{number}")
    leaves = []
    for number in range(parts):
        empty = [siblings for siblings in children if not siblings]
        (empty[0] if empty else random.choice(children)).append(f"p{number}")
        repeats = random.random() < 0.3
        kind = number % types if types else random.randrange(number + 1) if repeats else number
        quantity = 2 if not types and random.random() < 0.15 * richness else 1
        leaves.append(_random_node(random, Part, f"p{number}", richness, part_type=f"Type {kind}", quantity=quantity))
    inner = [
        _random_node(
            random, SubAssembly, f"s{number}", richness / 2, number == 0, children=random.sample(ids, len(ids))
        )
        for number, ids in enumerate(children)
    ]
    return Assembly(parts=leaves, sub_assemblies=inner)


def random_project(seed: int, mode=None, most_parts=6, richness=1.0, spare=2) -> Project:
    """Anything that the rules allow, now and then without a plan."""
    random = Random(seed)
    parts = random.randint(1, most_parts)
    subs = random.randint(1, min(parts, 4))
    assembly = random_assembly(random, parts, subs, richness)

    def anywhere(id, spread):
        angle, distance = random.uniform(-spread, spread), random.uniform(170, 430)
        return station(id, round(135 + distance * math.cos(angle)), round(1.25 * distance * math.sin(angle)))

    types = len({part.type_name for part in assembly.parts})
    trays = [anywhere(f"tray{number}", 1.5) for number in range(types + random.randint(0, spare))]
    fixtures = [anywhere(f"fixture{number}", 0.4) for number in range(max(1, subs + random.randint(-2, spare // 2)))]
    cameras = [
        anywhere(f"camera{number}", 0.8).changed(z=150, over=random.choice([None, random.choice(trays).id]))
        for number in range(random.randint(1, 1 + spare))
    ]
    outputs = [anywhere(f"output{number}", 0.9) for number in range(random.randint(1, 1 + spare // 2))]
    stations = [*trays, *fixtures, *cameras, *outputs, anywhere("tool", 0.5)]
    hands = {
        arm.value: Robot()[arm].changed(
            cups=random.choice([0, 1, 1, 2, 2, 2]), speed=random.choice([150, 200, 400]), gripper=random.random() < 0.96
        )
        for arm in Arm
    }
    project = Project(
        robot=Robot().changed(homes=random.random() < 0.6, settle_ms=random.choice([50, 100, 300]), **hands),
        cell=Cell(
            stations=stations,
            collisions=mode or random.choice(TOP_VIEW_MODES),
            fixtures_as_one=random.random() < 0.5,
        ),
        assembly=assembly,
    )
    if random.random() < 0.25:
        pinned = random.choice(assembly.parts).changed(station=random.choice(trays).id)
        project = with_nodes(
            project, pinned, *[random.choice(assembly.sub_assemblies).changed(station=random.choice(fixtures).id)]
        )
    if random.random() < 0.3:
        times = {arm.value: {} for arm in Arm}
        for _ in range(6):
            origin, target = random.sample(stations, 2)
            times[random.choice(list(times))].setdefault(origin.id, {})[target.id] = random.choice(
                [-1, 500, 2_050, 9_000]
            )
        project = project.changed(surveys=[MeasuredTravel(positions=project.positions, **times)])
    return project


def random_real_project(seed: int, **options) -> Project:
    """On real arms, with stations at all heights and turns, parts of all sizes, and a few obstacles."""
    project, random = random_project(seed, CollisionMode.ARMS, **options), Random(f"real {seed}")
    level = random.choice([0, 0, -45, 30])

    def is_alone(point, within_mm):
        return sum(math.dist(point, each.position) < within_mm for each in project.cell.stations) <= 1

    stations = [
        each.changed(
            z=each.z + (random.choice([0, -45, 30]) if is_alone(each.position, 130) else level),
            rotation=random.choice([0, 0, 90, random.randint(-180, 180)]),
            yaw=random.choice([None] * 19 + [random.randrange(-180, 180, 45)]),
            size_x=60,
            size_y=60,
        )
        for each in project.cell.stations
    ]
    shapes = [{"height": 500}, {"height": 170, "size_x": 200, "size_y": 10}, {"height": 600, "underside": 520}]
    obstacles = [
        Obstacle(
            id=f"obstacle{number}",
            name=f"Obstacle {number}",
            x=random.randint(300, 640),
            y=random.randint(-550, 550),
            rotation=random.randint(0, 90),
            **random.choice(shapes),
        )
        for number in range(random.choice([0, 1, 2, 3]))
    ]
    obstacles = [each for each in obstacles if is_alone(each.position, 170)]
    sizes = [(20, 20, 10)] * 6 + [(60, 40, 5), (30, 30, 50)]
    project = with_nodes(
        project, *(node.changed(size=random.choice(sizes)) for node in project.assembly.nodes.values())
    )
    robot = project.robot.changed(
        clearance=random.choice([0, 10, 10, 20]),
        left=project.robot.left.changed(speed=random.choice([200, 1_500]), acceleration=random.choice([500, 20_000])),
    )
    cell = project.cell.changed(stations=stations, obstacles=obstacles, table_height=random.choice([-100, -100, -85]))
    return project.changed(robot=robot, cell=cell)


def with_random_rules(project: Project, seed: int, share: float = 0.3) -> Project:
    """The same project with free order, waits, links, two hands, tools, machines and more, each at about this share."""
    random = Random(f"rules {seed}")

    def sometimes(value, otherwise, factor=1.0):
        return value if random.random() < share * factor else otherwise

    def near(id, x, y, **fields):
        return station(id, x + random.randint(-25, 25), y + random.randint(-25, 25), size_x=40, size_y=40, **fields)

    fixture = project.cell.of_kind(StationKind.FIXTURE)[0].id
    extras = [
        near("parking", 430, 0),
        near("machine", 370, 80),
        near("meeting", 340, 0, z=180),
        near("tray90", 400, -150),
    ]
    extras += [near("tray91", 400, 150), *sometimes([], [near("rack", 250, random.choice([0, 0, 300]))], 0.5)]
    project = with_stations(project, *extras, project.cell.by_id["tool"].changed(part_of=sometimes(fixture, None)))
    tools = sometimes(["", "Driver", "Tongs"][: random.randint(2, 3)], [""], 1.5)
    for node in project.assembly.nodes.values():
        for kind in (kind for kind in (StepKind.PARK, StepKind.MACHINE) if sometimes(True, False, 0.4)):
            project = add_step(project, node.id, kind)
        node = project.assembly.nodes[node.id].with_actions(
            lambda action: action.changed(
                then_wait_ms=sometimes(100 * random.randint(5, 90), 0, 0.4), supported=sometimes(True, False, 0.15)
            )
        )
        steps = [
            step.changed(needs_tool=random.choice(tools)) if step.kind is StepKind.FIXTURE else step
            for step in node.steps
        ]
        node = node.changed(steps=steps, needs_tool=random.choice(tools), any_order=sometimes(True, False, 2))
        if isinstance(node, Part):
            node = node.changed(trays=sometimes(2, 1))
        else:
            is_product = node.id not in project.assembly.parents
            built = sometimes(
                random.choice([Built.IN_HAND, Built.IN_PLACE, *[Built.AT_OUTPUT] * 2 * is_product]), node.built, 2.5
            )
            node = node.changed(built=built, station=None)
            node = node.changed(steps=(), tool=Tool.GRIPPER) if built is Built.AT_OUTPUT else node
        project = with_nodes(project, node)
    done = sorted({task.action for task in compile_workload(_from_above(project)).tasks} - {""})
    for _ in range(sometimes(random.randint(1, 3), 0, 2)):
        first, second = random.sample(done, 2)
        least_ms = random.choice([0, 0, 100 * random.randint(1, 60)])
        link = Link(
            first=first,
            second=second,
            least_ms=least_ms,
            most_ms=sometimes(least_ms + 100 * random.randint(0, 150), None, 2),
        )
        if not link_refusal(project, link):
            project = with_links(project, link)
    return project


def with_random_waits(project: Project, seed: int) -> Project:
    """The same project for `cycle`, with long cures and runs, nests and time windows, and now and then a cap."""
    random = Random(f"waits {seed}")
    stations = (each for kind in (StationKind.MACHINE, StationKind.PARKING) for each in project.cell.of_kind(kind))
    project = with_stations(project, *(each.changed(rows=random.choice([1, 1, 2, 3])) for each in stations))
    for node in project.assembly.nodes.values():
        if getattr(node, "built", None) is not Built.AT_OUTPUT and random.random() < 0.5:
            project = add_step(project, node.id, random.choice([StepKind.MACHINE, StepKind.MACHINE, StepKind.PARK]))

    def waiting(action):
        waits = random.random() < (0.9 if getattr(action, "pick_again", None) else 0.25 * ("place" in action.id))
        return action.changed(then_wait_ms=100 * random.randint(20, 600)) if waits else action

    project = with_nodes(project, *(node.with_actions(waiting) for node in project.assembly.nodes.values()))
    for step in (step for node in project.assembly.nodes.values() for step in node.steps if step.pick_again):
        link = Link(first=step.id, second=step.pick_again.id, most_ms=step.then_wait_ms + 100 * random.randint(0, 90))
        if random.random() < 0.4 and not link_refusal(project, link):
            project = with_links(project, link)
    cap = random.choice([None] * 5 + [1, 2])
    return project.changed(settings=project.settings.changed(objective="cycle", max_in_work=cap))


def with_random_trays(project: Project, seed: int) -> Project:
    """The same project with a few pockets in its trays, parts in twos and threes, and often a tray to park on."""
    random, trays = Random(f"trays {seed}"), project.cell.of_kind(StationKind.TRAY)
    project = with_stations(project, *(tray.changed(rows=random.choice([1, 1, 2, 2, 3]), size_x=30) for tray in trays))
    for node in project.assembly.parts:
        copies = {"quantity": random.choice([1, 1, 2, 3]), "trays": random.choice([1, 1, 2])}
        project = with_nodes(project, node.changed(**copies, station=random.choice([None, None, trays[0].id])))
    if random.random() < 0.7:
        node = random.choice(list(project.assembly.nodes.values()))
        step = park(f"{node.id}.on-tray", f"{node.id}.off-tray", random.choice(trays).id)
        project = with_nodes(project, node.changed(steps=[*node.steps, step]))
    return project


def _from_above(project):
    return project.changed(cell=project.cell.changed(collisions=CollisionMode.STATIONS))


def large_project(parts: int, types: int, seed: int = 0) -> Project:
    """A swept cell with small trays in rows around five fixtures."""
    random = Random(seed)
    spots = [
        (x, y) for x in range(240, 541, 60) for y in range(-450, 451, 60) if math.hypot(x - 135, abs(y) - 107) < 440
    ]
    fixtures = [(300, -30), (300, 30), (360, -30), (360, 30), (420, 30)]
    fixed = {"output": (420, -30), "tool": (480, 30)} | {f"fixture{n}": at for n, at in enumerate(fixtures, start=1)}
    free = random.sample([spot for spot in spots if spot not in fixed.values()], types + 2)
    small = {"size_x": 50, "size_y": 50}
    stations = [station(id, *at, **small) for id, at in fixed.items()]
    stations += [station(f"tray{number}", *at, **small) for number, at in enumerate(free, start=1)]
    stations += [station(f"camera{number}", 0, 0, z=150, over=f"tray{number}", **small) for number in range(1, 7)]
    assembly = random_assembly(random, parts, len(fixtures), types=types)
    unpinned = [
        node.changed(arm=None, steps=[step.changed(arm=None) for step in node.steps])
        for node in assembly.nodes.values()
    ]
    return project_of(stations, *unpinned).changed(name=f"{parts} parts of {types} types")


def scattered_case_study() -> Project:
    """Everything is still within reach, but as far apart as it goes."""
    trays = {"tray1": (20, 500), "tray2": (330, 490), "tray3": (190, 540), "tray4": (20, -500), "tray5": (190, -540)}
    others = {"fixture1": (520, 60), "fixture2": (520, -60), "tool": (-100, 400), "output": (-110, -380)}
    return move_stations(load("example:frida"), trays | others)
