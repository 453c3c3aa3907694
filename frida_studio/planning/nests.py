"""Which nest of a machine or a parking place each product lies in."""

from __future__ import annotations

from frida_studio.planning.plan import Plan
from frida_studio.planning.problem import Workload


def nests_of(workload: Workload, plan: Plan) -> dict[str, tuple[int, ...]]:
    """By the id of each loading and unloading: its nests, in the order of `Station.pockets`, which it uses in turn.

    A station that has too few nests for all that may use it holds one thing at a time, in its first nest.
    """
    stations = {visit.task: visit.station for route in plan.arms.values() for visit in route}
    found = {}
    for occupancy in workload.occupancies:
        if workload.choices[occupancy.choice].kind.may_have_nests:
            ids = [workload.tasks[task].id for task in occupancy.tasks]
            at = workload.station_index[stations[ids[0]]]
            nests: tuple[int, ...] = (0,)
            if count := workload.nests.get(at):
                users = [each for each in workload.occupancies if at in workload.choices[each.choice].stations]
                nests = tuple(range(users.index(occupancy), count * len(users), len(users)))
            found |= dict.fromkeys(ids, nests)
    return found
