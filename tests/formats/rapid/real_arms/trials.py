"""What the program for real arms is put through. Each trial gives its faults, and takes the options of `load`."""

from itertools import chain, repeat
from random import Random

from tests.formats.rapid.cell import PRODUCTS
from tests.formats.rapid.real_arms.cell import heading_of

START_LAG_S = 0.19


def whole_run(cell, seed, products=PRODUCTS, **robot):
    return cell.load(seed, products, **robot).run().faults()


def failed_grips(cell, seed, products=3, **robot):
    """A third of all grips fail. After each stop the operator starts again."""
    cell.load(seed, products, **robot)
    random, stops = Random(seed), []
    for arm in cell.arms.values():
        arm.misses = chain([True], (random.random() < 1 / 3 for _ in repeat(None)))
    cell.run(on_stop=lambda task: stops.append(heading_of(task.messages.pop())) or True)
    return cell.faults() + [heading for heading in stops if "no part" not in heading and "too long" not in heading]


def stopped_at_random(cell, seed, products=2, **robot):
    """At any time of the run, or else between any two lines that another task could tell apart."""
    random, steps = Random(seed), sum(len(program.steps) for program in cell.export.programs.values())
    cell.load(seed, products, **robot)
    if seed % 2:
        return cell.run(until_s=random.uniform(0, 2.5 * products * cell.plan.period_ms / 1000))
    return cell.run(events=random.randrange(80 + 8 * products * steps))


def way_home(cell, seed, **robot):
    """Every third way home is itself stopped first. Then a new run must succeed."""
    stopped_at_random(cell, seed, **robot)
    if seed % 3 == 0:
        cell.point_at("FridaGoHome").run(until_s=cell.clock.now + Random(seed).uniform(0, 15))
    if faults := cell.faults_on_the_way_home():
        return faults
    cell.shared["nfridaproducts"] = 1
    return cell.start_anew().run().faults(1)


def moved_pointer(cell, seed, routine, arms, **robot):
    """Both tasks are then started, and started again after each stop, but not for ever."""
    stopped_at_random(cell, seed, **robot).point_at(routine, arms)
    for arm in arms:
        near = cell.arms[arm].number
        cell.arms[arm].begin_anew()
        cell.arms[arm].checks_load = False
        if routine == "fridagohome":
            cell.arms[arm].number = near
    return cell.run(on_stop=lambda task: task.stops < 3).touches()
