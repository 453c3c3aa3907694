"""Random cells with parts of real sizes, laid out as a person might: without asking the planner what it reaches."""

import math
from random import Random

from frida_studio.model import (
    Action,
    Assembly,
    Cell,
    CollisionMode,
    Grip,
    Link,
    Objective,
    Obstacle,
    Part,
    Project,
    Robot,
    Room,
    Settings,
    Side,
    Station,
    StationKind,
    Step,
    StepKind,
    SubAssembly,
    Symmetry,
    Tool,
    ToolData,
    ToolShape,
)

GAP_MM = 12
SCREWDRIVER = ToolData(
    name="Screwdriver",
    tcp=(0, 0, 165),
    shapes=(ToolShape(z=110, size_x=30, size_y=30, size_z=50), ToolShape(z=150, size_x=8, size_y=8, size_z=30)),
    opening=8,
)


class _Table:
    def __init__(self, random):
        self.random, self.stations = random, []

    def add(self, kind, size, sides=(0.25, 1.25), **fields):
        """Somewhere on a ring around the robot, clear of the others. `sides` are radians from straight ahead."""
        random = self.random
        for tries in range(2_000):
            angle = random.uniform(*sides) * random.choice((1, -1))
            distance = random.uniform(240, 400 + tries / 20)
            x, y = round(90 + distance * math.cos(angle)), round(1.1 * distance * math.sin(angle))
            if x > 150 + size[0] / 2 and all(self._is_clear(each, x, y, size) for each in self.stations):
                break
        id = f"{kind}{len(self.stations)}"
        z = random.choice((0, 0, 0, -20, 15))
        self.stations.append(
            Station(id=id, name=id, kind=kind, x=x, y=y, z=z, size_x=size[0], size_y=size[1], **fields)
        )
        return id

    @staticmethod
    def _is_clear(other, x, y, size):
        return (
            max(abs(other.x - x) - (other.size_x + size[0]) / 2, abs(other.y - y) - (other.size_y + size[1]) / 2)
            > GAP_MM
        )


def _timed(random, id, model=Action, **fields):
    return model.taking(id, random.randrange(300, 3_000, 100), **fields)


def _part(random, number, base, uses_all):
    id = f"part{number}"
    fields = {"pick": _timed(random, f"{id}.pick"), "place": _timed(random, f"{id}.place")}
    if base is None:
        return Part.new(id, id, size=(random.randint(40, 90), random.randint(30, 70), random.randint(10, 35)), **fields)
    length, width, _ = base.size
    kind = random.choice(("board", "block", "screws"))
    if kind == "board":
        size = (
            round(length * random.uniform(0.6, 0.95)),
            round(width * random.uniform(0.6, 0.95)),
            random.randint(1, 5),
        )
        part = Part.new(id, id, size=size, **fields).with_tool(Tool.SUCTION)
        part = part.changed(steps=() if random.random() < 0.5 else part.steps)
    elif kind == "block":
        position = (random.randint(-10, 10), random.randint(-8, 8), random.choice((0, 5)))
        size = (random.randint(15, 45), random.randint(12, 40), random.randint(8, 25))
        part = Part.new(id, id, size=size, positions=(position,), **fields)
    else:
        corners = [(x * (length / 2 - 5), y * (width / 2 - 5), 0) for x in (1, -1) for y in (1, -1)][
            : random.randint(2, 4)
        ]
        part = Part.new(id, id, size=(6, 6, 12), quantity=len(corners), positions=corners, any_order=True, **fields)
        if uses_all:
            part = part.changed(symmetry=Symmetry.ROUND, needs_tool="Screwdriver" * (random.random() < 0.4))
    if uses_all and kind != "screws":
        part = part.changed(turns=(random.choice((0, 90, 180, 35)),), symmetry=random.choice(list(Symmetry)[:2]))
    if random.random() < 0.3:
        room = Room(least=(-15, -10, 0), greatest=(15, 10, 10)) if uses_all else None
        press = _timed(random, f"{id}.press", Step, name="Press", kind=StepKind.FIXTURE, room=room)
        part = part.changed(steps=(*part.steps, press))
    return part


def real_size_project(seed):
    """Every other one also has turns, tools of its own, tilts, reserved room, or a grip from the side."""
    random, uses_all = Random(f"real sizes {seed}"), seed % 2
    table, parts = _Table(random), []
    for number in range(random.randint(2, 5)):
        parts.append(_part(random, number, parts[0] if parts else None, uses_all))
    length, width, _ = parts[0].size
    table.add(StationKind.FIXTURE, (length + 25, width + 25), sides=(0, 0.2))
    for number, part in enumerate(parts):
        rows, columns = (3, 4) if part.quantity > 1 else random.choice(((1, 1), (1, 2), (2, 2)))
        size = (max(60, rows * (part.size[0] + 10)), max(60, columns * (part.size[1] + 10)))
        tilt = random.choice((0, 0, 0, 15)) if uses_all and rows * columns == 1 and part.tool is Tool.GRIPPER else 0
        tray = table.add(StationKind.TRAY, size, rows=rows, columns=columns, tilt_y=-tilt)
        parts[number] = part.changed(station=tray)
    table.add(StationKind.OUTPUT, (length + 25, 2 * width + 30), columns=random.randint(1, 2))
    steps = ()
    if random.random() < 0.3:
        table.add(StationKind.MACHINE, (length + 30, width + 30))
        again = _timed(random, "test.pick")
        steps = (
            _timed(random, "test", Step, name="Test", kind=StepKind.MACHINE, then_wait_ms=5_000, pick_again=again),
        )
    if any(part.needs_tool for part in parts):
        table.add(StationKind.RACK, (60, 60))
    cameras = [
        Station(id=f"camera{side}", name=f"camera {side}", kind=StationKind.CAMERA, x=380, y=y, z=150)
        for side, y in (("l", 180), ("r", -180))
    ]
    fields = {"pick": _timed(random, "product.pick"), "place": _timed(random, "product.place"), "steps": steps}
    product = SubAssembly.new(
        "product", "Product", children=[part.id for part in parts], size_follows_parts=True, **fields
    )
    if uses_all and random.random() < 0.15:
        parts[0] = parts[0].changed(grip=Grip(side=Side.MINUS_X, offset=(0, 0, 0)), size=(length, min(width, 45), 35))
        lowered = (parts[0].station, table.stations[0].id)
        table.stations = [
            each.changed(z=60, surface_below=60, rows=1, columns=1) if each.id in lowered else each
            for each in table.stations
        ]
    links = [Link(first=parts[0].place.id, second=parts[1].place.id, most_ms=20_000)] * (random.random() < 0.2)
    obstacles = [Obstacle(id="post", name="Post", x=random.randint(540, 600), y=random.randint(-400, 400))]
    speeds = random.choice(({}, {"speed": 800, "lift_speed": 200, "acceleration": 2_000}))
    if uses_all:
        speeds |= {
            "fingers": ToolData(tcp=(0, 0, random.choice((114.2, 136, 156))), opening=80),
            "cup_stem": random.choice((0, 25)),
        }
    robot = Robot()
    return Project(
        name=f"Real sizes {seed}",
        robot=robot.changed(
            left=robot.left.changed(**speeds), right=robot.right.changed(**speeds), tools=(SCREWDRIVER,)
        ),
        cell=Cell(
            collisions=CollisionMode.ARMS,
            stations=(*table.stations, *cameras),
            obstacles=obstacles * random.randint(0, 1),
        ),
        assembly=Assembly(parts=parts, sub_assemblies=(product,), links=links),
        settings=Settings(objective=random.choice((Objective.MAKESPAN, Objective.CYCLE))),
    )
