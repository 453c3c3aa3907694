"""The best plan of a tiny problem by enumeration, with no code of the solver's.

It tries every arm, station, order, step back and offset of cycles. For each it finds the shortest period by trying
both ways out of every collision. The checker has the last word on each plan that is kept.
"""

from itertools import accumulate, combinations, pairwise, permutations, product

from frida_studio.model import HOME_TASK, Arm, Objective
from frida_studio.planning import Plan, Visit
from frida_studio.planning.checking.checker import check_plan
from frida_studio.planning.checking.faults import Rule

TIMELESS_RULES = {
    Rule.PIN,
    Rule.REACH,
    Rule.TRAY,
    Rule.POCKETS,
    Rule.FIXTURE,
    Rule.HAND,
    Rule.UNSHARED,
    Rule.EMPTY_GRIPPER,
    Rule.SPLIT,
    Rule.EMPTY_HAND,
    Rule.TOOL,
}
ORIGIN = "origin"


def best_rank(problem, objective) -> tuple[int, int] | None:
    """The objective's two figures, or None if there is no plan."""
    best = best_merit(problem, objective)
    return best and best[::2]


def best_merit(problem, objective) -> tuple[int, int, int] | None:
    """The same with the highest stage between them."""
    best, offsets = None, list(_offsets(problem, objective))
    pairs = [pair for pair in problem.ordered_pairs if all(stages[pair[0]] == stages[pair[1]] for stages in offsets)]
    candidates = [
        ((hope[0], max(stages), hope[1]), routes, stages)
        for hope, routes in _candidates(problem, objective, pairs)
        for stages in offsets
    ]
    for hope, routes, stages in sorted(candidates, key=lambda candidate: candidate[0]):
        if best is not None and hope >= best:
            break
        plan = _best_timing(problem, objective, routes, stages, best)
        if plan:
            assert check_plan(problem, plan) == []
            best = min(best or plan.merit, plan.merit)
    return best


def _offsets(problem, objective):
    """Each stage of each task. No product stays on a station for more cycles than that has places."""
    places = [
        max(problem.stations[at].pockets or 1 for at in problem.choices[occupancy.choice].stations)
        for occupancy in problem.occupancies
        if problem.choices[occupancy.choice].stations
        and len({problem.tasks[task].section for task in occupancy.tasks}) > 1
    ]
    most = min(sum(places) * (objective is Objective.CYCLE), 99 if problem.max_stage is None else problem.max_stage)
    for by_section in product(range(most + 1), repeat=1 + max(task.section for task in problem.tasks)):
        stages = [by_section[task.section] for task in problem.tasks]
        ends = {task.product for task, stage in zip(problem.tasks, stages, strict=True) if not stage}
        falls = all(stages[each.first] >= stages[each.second] for each in problem.precedences)
        if falls and len(ends) == problem.products_per_cycle:
            yield stages


def _candidates(problem, objective, pairs):
    """Each pair of routes, with figures that no timing of it can beat."""
    jobs = [job for job in problem.jobs if problem.tasks[job[0]].follows is None]
    used = {problem.tasks[task].choice for job in jobs for task in job}
    for arms in product(Arm, repeat=len(jobs)):
        tasks = {arm: [task for job, to in zip(jobs, arms, strict=True) if to is arm for task in job] for arm in Arm}
        if any((one in tasks[Arm.LEFT]) == (other in tasks[Arm.LEFT]) for one, other in problem.partners):
            continue
        if any(problem.tasks[task].pinned_arm is arm.other for arm in Arm for task in tasks[arm]):
            continue
        orders = list(product(*(_orders(tasks[arm], pairs) for arm in Arm)))
        for stations in product(
            *(choice.stations if at in used else [None] for at, choice in enumerate(problem.choices))
        ):
            if any(
                stations[problem.tasks[task].choice] not in problem.reach_with[arm, problem.tasks[task].reach_group]
                for arm in Arm
                for task in tasks[arm]
            ):
                continue
            for order in orders:
                plain = {
                    arm: [(task, stations[problem.tasks[task].choice]) for task in route]
                    for arm, route in zip(Arm, order, strict=True)
                }
                for changing in product(*(_with_changes(problem, arm, plain[arm]) for arm in Arm)):
                    if not _breaks_timeless_rule(problem, dict(zip(Arm, changing, strict=True))):
                        yield from _resting_or_not(problem, objective, changing)


def _resting_or_not(problem, objective, routes):
    for left, right in product(*(_with_steps_back(problem, objective, *own) for own in zip(Arm, routes, strict=True))):
        busy, travel = max(left[1], right[1]), left[2] + right[2]
        yield (
            (travel, busy) if objective is Objective.TRAVEL else (busy, travel),
            {Arm.LEFT: left[0], Arm.RIGHT: right[0]},
        )


def _with_changes(problem, arm, route):
    """After each task none, or one at any rack."""
    racks = [at for at in problem.reach[arm] if problem.stations[at].kind == "rack"]
    ways = [
        [[stop]] + [[stop, (problem.changes[stop[0]], at)] for at in racks if stop[0] in problem.changes]
        for stop in route
    ]
    return [[stop for stops in chosen for stop in stops] for chosen in product(*ways)]


def _orders(tasks, pairs):
    if not tasks:
        return [()]
    ready = [task for task in tasks if not any(second == task and first in tasks for first, second in pairs)]
    return [(task, *rest) for task in ready for rest in _orders([each for each in tasks if each != task], pairs)]


def _breaks_timeless_rule(problem, routes):
    arms = {arm: tuple(_visit(problem, stop, 0, 0, 0) for stop in routes[arm]) for arm in Arm}
    faults = check_plan(problem, Plan(Objective.CYCLE, 0, 0, arms, products_per_cycle=problem.products_per_cycle))
    return any(fault.rule in TIMELESS_RULES and "move from" not in fault.message for fault in faults)


def _with_steps_back(problem, objective, arm, route):
    found = []
    for backs in product([False, True] if problem.homes else [False], repeat=len(route)):
        if route and problem.homes and objective is not Objective.CYCLE and not backs[0]:
            continue
        stops = [
            stop
            for back, task in zip(backs, route, strict=True)
            for stop in [(None, problem.asides.get(arm))] * back + [task]
        ]
        if route and problem.homes and objective is not Objective.CYCLE:
            stops[0] = None, problem.homes[arm]
        moves = _moves(problem, arm, stops)
        if all(move > 0 for move in moves):
            found.append(
                (stops, sum(moves) + sum(_work(problem, arm, stop) + problem.settle_ms for stop in stops), sum(moves))
            )
    return found


def _moves(problem, arm, stops):
    spots = [_spot(problem, stop) for stop in stops]
    return [problem.travel_ms[arm][here][there] for here, there in zip(spots, spots[1:] + spots[:1], strict=True)]


def _spot(problem, stop):
    return problem.spot(0 if stop[0] is None else problem.tasks[stop[0]].spot_group, stop[1])


def _work(problem, arm, stop):
    return 0 if stop[0] is None else problem.tasks[stop[0]].duration_ms[arm]


def _visit(problem, stop, *times):
    return Visit(HOME_TASK if stop[0] is None else problem.tasks[stop[0]].id, problem.stations[stop[1]].id, *times)


def _best_timing(problem, objective, routes, stages, to_beat):
    """An instant is (visit, offset from its start, periods on); a rule says that one instant is not after another."""
    rules, spans, node = [], [], {}
    for arm, stops in routes.items():
        for number, (stop, move) in enumerate(zip(stops, _moves(problem, arm, stops), strict=True)):
            wraps = number + 1 == len(stops)
            here, there, target = (arm, number), (arm, (number + 1) % len(stops)), stops[(number + 1) % len(stops)]
            work = _work(problem, arm, stop)
            node[stop[0]] = here, work, stop[1]
            rules.append(((here, work + move + problem.settle_ms, 0), (there, 0, wraps)))
            leg = problem.legs[arm][_spot(problem, stop), _spot(problem, target)]
            leaving = accumulate((each.time_ms for each in leg.before), initial=work)
            entering = accumulate((each.time_ms for each in leg.after), initial=-leg.after_ms)
            instants = [(here, 0, 0), *((here, at, 0) for at in leaving), *((there, at, wraps) for at in entering)]
            zones = [problem.work_zones[arm][_spot(problem, stop)], *(each.zones for each in leg.before), leg.waiting]
            zones += [each.zones for each in leg.after]
            spans += [(arm, *ends, own) for ends, own in zip(pairwise(instants), zones, strict=True)]
            if wraps and objective is not Objective.CYCLE:
                rules += [((ORIGIN, 0, 0), (there, 0, 0)), ((here, work + move, 0), (ORIGIN, 0, 1))]

    def before(first, second, periods=0):
        return (node[first][0], node[first][1], 0), (node[second][0], 0, periods)

    laps = {task: stages[each.tasks[0]] - stages[task] for each in problem.occupancies for task in each.tasks}

    def lying(first, second, periods=0):
        """As `before`, for what is put on a station in one cycle."""
        return before(first, second, periods + laps[second] - laps[first])

    for precedence in problem.precedences:
        (first, work, _), (second, _, _) = node[precedence.first], node[precedence.second]
        later = stages[precedence.first] - stages[precedence.second]
        rules.append(((first, work + precedence.min_delay_ms, 0), (second, 0, later)))
        if precedence.max_delay_ms is not None:
            rules.append(((second, 0, later), (first, work + precedence.max_delay_ms, 0)))
    rules += [
        ((node[one][0], 0, 0), (node[other][0], 0, 0)) for pair in problem.partners for one, other in permutations(pair)
    ]
    rules += _emptying(problem, node, before)
    either = [
        (before(*pair), before(*pair[::-1]))
        for occupancy in problem.occupancies
        for pair in combinations(occupancy.tasks, 2)
    ]
    for one, other in product(problem.occupancies, repeat=2):
        if problem.resource(node[one.tasks[0]][2]) == problem.resource(node[other.tasks[0]][2]):
            rules += [before(*pair, 1) for pair in product(one.tasks, other.tasks)]
            at = node[one.tasks[0]][2]
            users = sum(node[each.tasks[0]][2] == at for each in problem.occupancies)
            nests = problem.stations[at].pockets // users if at in problem.nests else 0
            if one is other or not nests:
                rules += [lying(*pair, nests or 1) for pair in product(one.tasks, other.tasks)]
            if one is not other and nests:
                either += [(before(*pair), before(*pair[::-1])) for pair in product(one.tasks, other.tasks)]
            elif one is not other:
                either += [
                    (lying(*mine), lying(*theirs))
                    for mine in product(one.tasks, other.tasks)
                    for theirs in product(other.tasks, one.tasks)
                ]
    for one, other in combinations(spans, 2):
        for periods in range(-3, 4) if one[0] != other[0] and one[3] & other[3] else ():
            begin, end = ((visit, offset, on + periods) for visit, offset, on in other[1:3])
            either.append(((one[2], begin), (end, one[1])))
    limit = to_beat[0] if to_beat and objective is not Objective.TRAVEL else 10**9
    timing = _branch(rules, either, limit)
    return timing and _plan(problem, objective, routes, stages, *timing)


def _emptying(problem, node, before):
    """A tray is parked on after this product's picks from it, and before the next one's."""
    at_trays = [task for task in node if task is not None and problem.stations[node[task][2]].kind == "tray"]
    parking = {task for task in at_trays if problem.choices[problem.tasks[task].choice].is_borrowed}
    pairs = [pair for pair in product(set(at_trays) - parking, parking) if node[pair[0]][2] == node[pair[1]][2]]
    return [rule for pick, park in pairs for rule in (before(pick, park), before(park, pick, 1))]


def _branch(rules, either, limit):
    timing = _shortest(rules, limit)
    if timing is None:
        return None
    period, start = timing

    def holds(rule):
        first, second = (start[visit] + offset + periods * period for visit, offset, periods in rule)
        return first <= second

    broken = next((ways for ways in either if not any(map(holds, ways))), None)
    if broken is None:
        return timing
    first = _branch([*rules, broken[0]], either, limit)
    return _branch([*rules, broken[1]], either, first[0] - 1 if first else limit) or first


def _shortest(rules, limit):
    """Raise the period to whatever an overlong loop of rules asks for, until there is none."""
    visits = {ORIGIN: 0}
    edges = [
        (visits.setdefault(one, len(visits)), visits.setdefault(other, len(visits)), at - other_at, other_on - on)
        for (one, at, on), (other, other_at, other_on) in rules
    ]
    period = 1
    while period <= limit:
        start, cause = [0] * len(visits), {}
        for _ in range(len(visits) + 1):
            raised = None
            for first, second, length, periods in edges:
                if (earliest := start[first] + length - periods * period) > start[second]:
                    raised, start[second], cause[second] = second, earliest, (first, length, periods)
            if raised is None:
                return period, dict(zip(visits, start, strict=True))
        for _ in visits:
            raised = cause[raised][0]
        loop = [cause[raised]]
        while loop[-1][0] != raised:
            loop.append(cause[loop[-1][0]])
        length, periods = sum(rule[1] for rule in loop), sum(rule[2] for rule in loop)
        if periods <= 0:
            return None
        period = -(-length // periods)
    return None


def _plan(problem, objective, routes, stages, period, start):
    arms, travel = {}, 0
    for arm, stops in routes.items():
        moves = _moves(problem, arm, stops)
        starts = [start[arm, number] - start[ORIGIN] for number in range(len(stops))]
        ends = [begin + _work(problem, arm, stop) for begin, stop in zip(starts, stops, strict=True)]
        arms[arm] = tuple(
            _visit(
                problem,
                stop,
                ends[number - 1] + moves[number - 1] - period * (number == 0),
                starts[number],
                ends[number],
                0 if stop[0] is None else stages[stop[0]],
            )
            for number, stop in enumerate(stops)
        )
        travel += sum(moves)
    return Plan(objective, period, travel, arms, products_per_cycle=problem.products_per_cycle)
