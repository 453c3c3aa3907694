"""Small cells in which products can overlap."""

from frida_studio.model import Action, Arm, Built, Objective, Robot, Step, StepKind
from frida_studio.planning import Plan, Visit
from tests.builders import part, project_of, station, sub


def machine_step(id, run_ms, at=None):
    again = Action.taking(f"{id}.again", 1_000)
    return Step.taking(id, 1_000, name="Test", kind=StepKind.MACHINE, station=at, then_wait_ms=run_ms, pick_again=again)


def for_cycle(project, **settings):
    return project.changed(settings=project.settings.changed(objective=Objective.CYCLE, **settings))


def board_line(run_ms=40_000, nests=1, machines=1, arm=None, collisions="stations", **settings):
    """A board goes from its tray through a tester to the output."""
    testers = [
        station(f"machine{number + 1}", 420, 50 - 120 * number, columns=nests, size_y=max(80, 40 * nests))
        for number in range(machines)
    ]
    stations = [station("tray1", 300, 170), *testers, station("output", 300, 0)]
    board = part("board", steps=[machine_step("test", run_ms)], arm=arm)
    nodes = board, sub("done", "board", built=Built.AT_OUTPUT)
    return for_cycle(project_of(stations, *nodes, robot=Robot(homes=False), collisions=collisions), **settings)


def cured_box(cure_ms=30_000, collisions="stations", **settings):
    """One arm puts a base on the fixture, where it cures, and then a lid on that."""
    stations = [station("tray1", 280, 300), station("tray2", 400, 220), station("fixture1", 320, 60)]
    base = part("base", arm=Arm.LEFT)
    base = base.changed(place=base.place.changed(then_wait_ms=cure_ms))
    nodes = base, part("lid", arm=Arm.LEFT, positions=[(0, 0, 10)]), sub("box", "base", "lid", arm=Arm.LEFT)
    cell = [*stations, station("output", 430, 60)]
    return for_cycle(project_of(cell, *nodes, robot=Robot(homes=False), collisions=collisions), **settings)


def by_left_arm(problem, period_ms, *tasks):
    """A plan without waits but for the first. Each task is an id and a stage, at the first of its stations."""
    own = [problem.tasks[problem.task_index[id]] for id, _ in tasks]
    spots = [problem.choices[task.choice].stations[0] for task in own]
    moves = [problem.travel_ms[Arm.LEFT][spots[number - 1]][spot] for number, spot in enumerate(spots)]
    visits, start_ms = [], 0
    for task, spot, move_ms, (_, stage) in zip(own, spots, moves, tasks, strict=True):
        start_ms = visits[-1].end_ms + move_ms + problem.settle_ms if visits else 0
        end_ms = start_ms + task.duration_ms[Arm.LEFT]
        visits.append(Visit(task.id, problem.stations[spot].id, start_ms - problem.settle_ms, start_ms, end_ms, stage))
    first = visits[0]
    arrive_ms = visits[-1].end_ms + moves[0] - period_ms
    visits[0] = Visit(first.task, first.station, arrive_ms, first.start_ms, first.end_ms, first.stage)
    return Plan(Objective.CYCLE, period_ms, sum(moves), {Arm.LEFT: tuple(visits), Arm.RIGHT: ()})
