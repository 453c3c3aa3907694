"""Runs exported RAPID text, both tasks together, on a simulated clock. It refuses whatever it does not know."""

import math
from collections import namedtuple

from tests.formats.rapid import poses
from tests.formats.rapid.translation import translated

Until = namedtuple("Until", "holds limit_s poll_s")
STOP = object()


class Exit(Exception):
    pass


class Error(Exception):
    """With its name in RAPID."""


def _put(whole, path, value):
    return (*whole[: path[0]], _put(whole[path[0]], path[1:], value), *whole[path[0] + 1 :]) if path else value


def _index(number, size):
    assert number == int(number) and 1 <= number <= size
    return int(number) - 1


def _checked(sign, left, right):
    if sign == "+":
        assert len(left + right) <= 80
        return left + right
    assert left == int(left) >= 0 and right == int(right) > 0
    return left // right if sign == "div" else left % right


def _on_pos(sign, left, right):
    left, right = (each if isinstance(each, tuple) else (each,) * 3 for each in (left, right))
    return tuple(one + other if sign == "+" else one * other for one, other in zip(left, right, strict=True))


def _result(generator):
    try:
        next(generator)
    except StopIteration as done:
        return done.value
    raise SyntaxError("a condition takes time")


class Task:
    """`arm` is the machine that it drives, and gets each call that is not known here, by its name in lower case.

    `shared` holds the PERS data, whose earlier values outlast loading.
    """

    def __init__(self, modules, arm, shared, barriers, provided=()):
        self.arm, self.shared, self.barriers, self.kept = arm, shared, barriers, {}
        self.program = translated(tuple(modules), tuple(provided))
        self.messages, self.stops, self.has_exited = [], 0, False
        self.point_at("main")

    @property
    def entry_points(self):
        """The routines that the operator can move the program pointer to."""
        return [name for name, routine in self.program.routines.items() if not routine.kind and not routine.parameters]

    def point_at(self, routine):
        """This resets each VAR and no PERS."""
        self.own, self.has_exited = {}, False
        for waiting in self.barriers.values():
            waiting.discard(self)
        self.names = {"own": self.own, "kept": self.kept, "shared": self.shared, "Error": Error}
        self.names |= {"put": _put, "index": _index, "checked": _checked, "on_pos": _on_pos}
        self.names |= {"do": self._do, "ask": self._ask, "called": self.arm.called}
        exec(self.program.code, self.names)
        self.call(routine)

    def call(self, routine):
        """As a service routine, which resets nothing."""
        self.running, self.request, self.due = self.names[f"r_{routine.lower()}"](), None, None

    def _ask(self, name, *values, **named):
        return (poses.FUNCTIONS.get(name) or getattr(self.arm, name))(*values, **named)

    def _do(self, name, *values, **named):
        if name.startswith(("g_", "hand_")):
            with_arguments = getattr(self.arm, "hand_instruction", None)
            return with_arguments(name, *values, **named) if with_arguments else self.arm.hand_call(name)
        return (getattr(self, f"_{name}", None) or getattr(self.arm, name))(*values, **named) or ()

    def _waituntil(self, condition, maxtime=math.inf, pollrate=0.1):
        return not (yield Until(lambda: _result(condition()), maxtime, pollrate))

    def _waittestandset(self, is_free):
        while not _result(is_free()):
            yield Until(lambda: _result(is_free()), math.inf, 0)
        return True

    def _waitsynctask(self, name, tasks, timeout):
        arrived = self.barriers.setdefault(name, set())
        arrived.add(self)
        if len(arrived) == len(tasks):
            del self.barriers[name]
        elif not (yield Until(lambda: len(arrived) == len(tasks), timeout, 0)):
            arrived.discard(self)
            raise Error("err_waitsynctask")

    def _errwrite(self, heading, reason, rl2="", w=False):
        assert len(heading) <= 46 and len(heading + reason + rl2) <= 195
        self.messages.append([heading, reason, rl2])

    def _stop(self, allmovetasks=False):
        self.stops += 1
        yield STOP

    def _exit(self):
        self.has_exited = True
        raise Exit


def run_together(tasks, clock, polls=False, on_stop=None, until_s=math.inf, events=math.inf, random=None):
    """Until all have ended or wait for good, or one has stopped and `on_stop` does not restart it.

    Without `polls` a wait ends the moment that it may, which is the harder case for safety. `random` decides which
    task goes first at the same instant. An arm whose joints a condition reads names itself as `watched`.
    """
    while (running := [task for task in tasks if task.running]) and (events := events - 1) >= 0:
        for task in running:
            task.due = clock.now if task.due is None else task.due
            if isinstance(wait := task.request, Until):
                tick_s = (task.since - clock.now) % wait.poll_s if wait.poll_s else 0
                task.arm.watched = None
                if wait.holds():
                    task.due = min(task.due, clock.now + tick_s * polls)
                elif task.arm.is_moving or (task.arm.watched and task.arm.watched.is_moving):
                    task.due = min(task.due, clock.now + (tick_s if tick_s > 1e-9 else wait.poll_s))
                elif (signal_s := getattr(task.arm, "next_signal_s", math.inf)) > clock.now:
                    task.due = min(task.due, signal_s)
        task = min(random.sample(running, len(running)) if random else running, key=lambda task: task.due)
        if task.due >= until_s:
            clock.now = clock.now if until_s == math.inf else until_s
            return
        clock.now, held = task.due, None
        if isinstance(wait := task.request, Until) and not (held := wait.holds()):
            task.due = task.since + wait.limit_s
            if clock.now < task.due:
                continue
        try:
            task.request, task.since = task.running.send(held), clock.now
        except (StopIteration, Exit):
            task.running = None
            continue
        if task.request is STOP and not (on_stop and on_stop(task)):
            task.due = None
            return
        wait = task.request
        task.due = clock.now + (0 if wait is STOP else wait.limit_s if isinstance(wait, Until) else wait)
