"""Says which rules a plan breaks, where and when. It shares no rule code with the solver."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from frida_studio.model import OUT_OF_REACH, Arm, Objective, StationKind, Tool
from frida_studio.planning.checking import processes, stages, trays, unshared
from frida_studio.planning.checking.faults import Checked, Fault, Rule
from frida_studio.planning.checking.replay import motion_faults
from frida_studio.planning.plan import Plan, Status
from frida_studio.planning.problem import Problem, TaskKind
from frida_studio.planning.timeline import collisions, doing, zone_name
from frida_studio.planning.words import counted, listed, seconds


def check_plan(problem: Problem, plan: Plan) -> list[Fault]:
    """The rules that the plan breaks. Empty for a valid plan."""
    if problem.scene:
        faults = faults_without_motion(problem, plan)
        return faults or motion_faults(Checked(problem, plan), problem.scene)
    if faults := list(_is_complete(problem, plan)):
        return faults
    checked = Checked(problem, plan)
    faults = [fault for rule in (*_RULES, *_RULES_OF_TABLES) for fault in rule(checked)]
    if _runs_forward(plan):
        faults += _arms_keep_apart(checked)
    return faults


def faults_without_motion(problem: Problem, plan: Plan) -> list[Fault]:
    """The rules that the visits and their times break, whatever the moves between them."""
    if faults := list(_is_complete(problem, plan)):
        return faults
    checked = Checked(problem, plan)
    faults = [fault for rule in _RULES for fault in rule(checked)]
    if not faults and not _runs_forward(plan):
        faults.append(Fault(Rule.TRAVEL, "an arm arrives somewhere before it has left the station before"))
    return faults


def can_be_drawn(problem: Problem, plan: Plan) -> bool:
    """Whether the plan, valid or not, has this problem's tasks and times that run forward."""
    return not any(_is_complete(problem, plan)) and _runs_forward(plan)


def _runs_forward(plan: Plan) -> bool:
    return plan.period_ms > 0 and all(
        visit.arrive_ms <= visit.start_ms <= visit.end_ms <= arrival_ms
        for arm in Arm
        for visit, _, arrival_ms in plan.legs(arm)
    )


def _is_complete(problem: Problem, plan: Plan) -> Iterator[Fault]:
    if plan.products_per_cycle != problem.products_per_cycle:
        made = counted(plan.products_per_cycle, "product")
        yield Fault(
            Rule.TASKS, f"the plan makes {made} a cycle, and the project is set to {problem.products_per_cycle}"
        )
        return
    visits = [visit for arm in Arm for visit in plan.arms[arm]]
    uses = Counter(visit.task for visit in visits if not visit.is_home)
    if missing := [f"'{task.name}'" for task in problem.tasks if task.id not in uses and task.follows is None]:
        yield Fault(Rule.TASKS, f"no arm does {listed(missing)}")
    if unknown := [f"'{task}'" for task in uses if task not in problem.task_index]:
        yield Fault(Rule.TASKS, f"this project has no task {listed(unknown)}")
    for task in problem.tasks:
        if uses[task.id] > 1:
            yield Fault(Rule.TASKS, f"'{task.name}' is done {uses[task.id]} times")
    for station in sorted({visit.station for visit in visits} - problem.station_index.keys()):
        yield Fault(Rule.STATION, f"this project has no station '{station}'")


def _tasks_are_at_their_stations(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    for task, visit in checked.visit.items():
        choice = problem.choices[problem.tasks[task].choice]
        found = f"{checked.what(visit)} is done at {checked.where(visit)}"
        if problem.stations[checked.station[task]].kind is not choice.kind:
            yield Fault(Rule.STATION, f"{found}, which is no {choice.kind.noun}", visit.start_ms)
        elif checked.station[task] not in choice.stations:
            pinned = listed(problem.stations[station].name for station in choice.stations) or "several stations"
            yield Fault(Rule.PIN, f"{found} but is pinned to {pinned}", visit.start_ms)
    for arm, visit in checked.all_visits:
        starts = checked.plan.objective is not Objective.CYCLE and visit is checked.plan.arms[arm][0]
        rest = arm.home if starts or not problem.asides else problem.stations[problem.asides[arm]].id
        if visit.is_home and visit.station != rest:
            place = "its home" if rest == arm.home else "its place for stepping aside"
            yield Fault(Rule.STATION, f"the {arm} arm rests at {checked.where(visit)}, not at {place}", visit.start_ms)


def _arms_can_do_their_tasks(checked: Checked) -> Iterator[Fault]:
    for index, visit in checked.visit.items():
        arm, task = checked.arm[index], checked.problem.tasks[index]
        if task.pinned_arm not in (None, arm):
            yield Fault(
                Rule.PIN, f"the {arm} arm does '{task.name}', which is pinned to the {arm.other} arm", visit.start_ms
            )
        if checked.problem.scene and visit.station in checked.problem.scene[arm].barred:
            yield Fault(
                Rule.REACH, f"{checked.where(visit)} is measured as out of the {arm} arm's reach", visit.start_ms
            )
        if task.duration_ms[arm] is None:
            yield Fault(Rule.REACH, f"'{task.name}' is out of the {arm} arm's reach", visit.start_ms)


def _arms_reach_their_stations(checked: Checked) -> Iterator[Fault]:
    for index, visit in checked.visit.items():
        arm, task = checked.arm[index], checked.problem.tasks[index]
        if checked.station[index] not in checked.problem.reach_with[arm, task.reach_group]:
            message = f"the {arm} arm cannot reach {checked.where(visit)} for '{task.name}'"
            yield Fault(Rule.REACH, message, visit.start_ms)


def _trays_and_fixtures_are_kept_to(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    used: dict[int, set[int]] = defaultdict(set)
    for task, station in checked.station.items():
        choice = problem.choices[number := problem.tasks[task].choice]
        used[choice.among[0] if choice.among else number].add(station)
    trays_of = {choice.among[0]: choice.among for choice in problem.choices if choice.among}
    takers: dict[tuple[Rule, int], list[str]] = defaultdict(list)
    for index, stations in used.items():
        choice = problem.choices[index]
        rule = Rule.TRAY if choice.kind is StationKind.TRAY else Rule.FIXTURE
        own_trays = [problem.choices[each] for each in trays_of.get(index, ())]
        stations.update(station for tray in own_trays if tray.pinned for station in tray.stations)
        if len(stations) > max(1, len(own_trays)):
            names = listed(problem.stations[station].name for station in sorted(stations))
            yield Fault(rule, f"{choice.name} is spread over {names}")
        if problem.is_exclusive(choice):
            for station in stations:
                takers[rule, station].append(choice.name)
    for (rule, station), sharing in takers.items():
        if len(sharing) > 1:
            yield Fault(rule, f"{listed(sharing)} share {problem.stations[station].name}")


def _visits_take_their_time(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    for arm, visit in checked.all_visits:
        waited, worked = visit.start_ms - visit.arrive_ms, visit.end_ms - visit.start_ms
        if waited < problem.settle_ms:
            found = f"the {arm} arm waits {seconds(waited)} before {checked.what(visit)}"
            yield Fault(Rule.SETTLE, f"{found} but needs {seconds(problem.settle_ms)} to settle", visit.start_ms)
        needed = 0 if visit.is_home else problem.tasks[problem.task_index[visit.task]].duration_ms[arm]
        if needed is not None and worked != needed:
            found = f"{checked.what(visit)} is given {seconds(worked)}"
            yield Fault(Rule.DURATION, f"{found} but takes the {arm} arm {seconds(needed)}", visit.start_ms)


def _moves_take_their_time(checked: Checked) -> Iterator[Fault]:
    spot = checked.problem.spot_of
    for arm in Arm:
        for visit, following, arrival_ms in checked.plan.legs(arm):
            needed = checked.problem.travel_ms[arm][spot(visit)][spot(following)]
            if needed == OUT_OF_REACH or arrival_ms - visit.end_ms != needed:
                move = f"the {arm} arm's move from {checked.where(visit)} to {checked.where(following)}"
                if needed == OUT_OF_REACH:
                    yield Fault(Rule.REACH, f"{move} is not possible", visit.end_ms)
                else:
                    given = seconds(arrival_ms - visit.end_ms)
                    yield Fault(Rule.TRAVEL, f"{move} is given {given} but takes {seconds(needed)}", visit.end_ms)


def _carries_stay_in_one_hand(checked: Checked) -> Iterator[Fault]:
    for carry in checked.problem.carries:
        arm = checked.arm[carry.tasks[0]]
        for visit in (checked.visit[task] for task in carry.tasks if checked.arm[task] is not arm):
            message = f"the {arm} arm picks {carry.name}, but the {arm.other} arm does {checked.what(visit)}"
            yield Fault(Rule.CARRY, message, visit.start_ms)


def _hands_hold_what_they_can(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    for arm in Arm:
        held: dict[Tool, dict[int, str]] = {tool: {} for tool in Tool}
        for visit in (visit for visit in checked.plan.arms[arm] if not visit.is_home):
            task = problem.tasks[problem.task_index[visit.task]]
            if task.needs_bare_hand and (things := [name for own in held.values() for name in own.values()]):
                yield Fault(
                    Rule.EMPTY_HAND,
                    f"'{task.name}' needs an empty hand, but the {arm} one holds {listed(things)}",
                    visit.start_ms,
                )
                continue
            if task.carry is None:
                if held[Tool.GRIPPER] or not problem.capacity[arm][Tool.GRIPPER]:
                    state = f"holds {listed(held[Tool.GRIPPER].values())}" if held[Tool.GRIPPER] else "has no gripper"
                    message = f"'{task.name}' needs an empty gripper, but the {arm} hand {state}"
                    yield Fault(Rule.EMPTY_GRIPPER, message, visit.start_ms)
                continue
            carry = problem.carries[task.carry]
            if task.ends_carry:
                held[carry.tool].pop(task.carry, None)
            elif task.kind is TaskKind.PICK:
                held[carry.tool][task.carry] = carry.name
                if len(held[carry.tool]) > (room := problem.capacity[arm][carry.tool]):
                    tools = counted(room, "gripper" if carry.tool is Tool.GRIPPER else "suction cup")
                    message = f"the {arm} hand would hold {listed(held[carry.tool].values())} with {tools}"
                    yield Fault(Rule.HAND, message, visit.start_ms)


def _arms_keep_to_their_sides(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    ranked: dict[Arm, list[tuple[int, int]]] = {arm: [] for arm in Arm}
    for task, station in checked.station.items():
        if (rank := problem.stations[station].rank) is not None:
            ranked[checked.arm[task]].append((rank, task))
    left, right = max(ranked[Arm.LEFT], default=None), min(ranked[Arm.RIGHT], default=None)
    if left and right and left[0] >= right[0]:
        one, other = checked.visit[left[1]], checked.visit[right[1]]
        message = f"the arms cross: the left works at {checked.where(one)}, and the right at {checked.where(other)}"
        yield Fault(Rule.SPLIT, message, one.start_ms)
    if limits := problem.split_limits:
        beyond = [left] * bool(left and left[0] > limits[0]) + [right] * bool(right and right[0] < limits[1])
        for _, task in filter(None, beyond):
            visit = checked.visit[task]
            message = f"the {checked.arm[task]} arm blocks the fixtures from {checked.where(visit)}"
            yield Fault(Rule.SPLIT, message, visit.start_ms)


def _one_product_starts_at_rest(checked: Checked) -> Iterator[Fault]:
    if checked.plan.objective is Objective.CYCLE:
        return
    for arm in Arm:
        for first in checked.plan.arms[arm][:1]:
            if not first.arrive_ms <= 0 <= first.start_ms:
                yield Fault(
                    Rule.AT_REST, f"the {arm} arm is not at rest at its first station, {checked.where(first)}", 0
                )
            if checked.problem.homes and not first.is_home:
                yield Fault(Rule.AT_REST, f"the {arm} arm starts at {checked.where(first)}, not at its home", 0)


def _totals_are_true(checked: Checked) -> Iterator[Fault]:
    plan = checked.plan
    travel_ms = sum(arrival_ms - visit.end_ms for arm in Arm for visit, _, arrival_ms in plan.legs(arm))
    if travel_ms != plan.travel_ms:
        yield Fault(Rule.TOTALS, f"the moves add up to {seconds(travel_ms)}, not {seconds(plan.travel_ms)}")
    if plan.lower_bound_ms > plan.value_ms:
        yield Fault(Rule.TOTALS, f"the lower bound, {seconds(plan.lower_bound_ms)}, lies above the plan itself")
    elif plan.status is Status.OPTIMAL and plan.motion:
        yield Fault(Rule.TOTALS, "the plan is called optimal, but on real arms a bound is only about the estimates")
    elif plan.status is Status.OPTIMAL and plan.lower_bound_ms < plan.value_ms:
        yield Fault(Rule.TOTALS, f"the plan is called optimal, but its lower bound is {seconds(plan.lower_bound_ms)}")


def _arms_keep_apart(checked: Checked) -> Iterator[Fault]:
    problem = checked.problem
    for hit in collisions(problem, checked.plan):
        yield Fault(
            Rule.COLLISION,
            f"for {seconds(hit.end_ms - hit.begin_ms)} both arms are at {zone_name(problem, hit.zones)}: "
            f"left is {doing(problem, hit.left)} and right is {doing(problem, hit.right)}",
            hit.begin_ms,
        )


_RULES = (
    _tasks_are_at_their_stations,
    _arms_can_do_their_tasks,
    _trays_and_fixtures_are_kept_to,
    trays.trays_have_enough_pockets,
    trays.parking_finds_its_tray_empty,
    _visits_take_their_time,
    stages.stages_change_only_at_cuts,
    processes.tasks_keep_their_order_and_their_times,
    _carries_stay_in_one_hand,
    processes.stations_are_empty_in_time,
    processes.two_hands_work_together,
    processes.hands_have_the_right_tools,
    _hands_hold_what_they_can,
    unshared.jobs_do_not_interleave,
    _arms_keep_to_their_sides,
    _one_product_starts_at_rest,
    _totals_are_true,
)
_RULES_OF_TABLES = (_arms_reach_their_stations, _moves_take_their_time)
"""On real arms, replaying the motion takes their place."""
