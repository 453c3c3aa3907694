"""Runs exported RAPID text, both tasks together, on a simulated clock. It refuses whatever it does not know."""

import ast
import math
import re
from collections import ChainMap, namedtuple
from functools import cache

Target = namedtuple("Target", "name trans lifted")
Until = namedtuple("Until", "holds limit_s poll_s")
Routine = namedtuple("Routine", "parameters body handler")
STRING = r'"[^"]*"'


class Ended(Exception):
    """EXIT, or an error with its number."""


@cache
def compiled_expression(text):
    code = re.sub(r"\\(\w+):=", r",\1=", re.sub(r"(?<![<>:])=", "==", text).replace("<>", "!=")).replace("(,", "(")
    return compile(text if text.startswith('"') else code.lower(), text, "eval")


@cache
def arguments_of(text):
    """The required ones, and the optional ones by name."""
    pieces = re.findall(rf'\\?(?:{STRING}|\([^)]*\)|[^,\\"(])+', text)
    optional = (piece[1:].partition(":=") for piece in pieces if piece[0] == "\\")
    return [piece for piece in pieces if piece[0] != "\\"], {name.lower(): value for name, _, value in optional}


def block(lines, *ends):
    """The statements up to a line that begins with one of `ends`, and that line."""
    statements = []
    for line in lines:
        word, rest = re.fullmatch(r"(\w+)\s*(.*?);?", line).groups()
        if word in ends:
            return statements, line
        if word == "IF":
            branches = []
            while line != "ENDIF":
                condition = "TRUE" if line == "ELSE" else re.fullmatch(r"\w+ (.*) THEN", line)[1]
                body, line = block(lines, "ELSEIF", "ELSE", "ENDIF")
                branches.append((condition, body))
            statements.append(("if", branches))
        elif word == "WHILE":
            statements.append(("while", (rest.removesuffix(" DO"), block(lines, "ENDWHILE")[0])))
        else:
            statements.append((word.lower(), rest))
    raise SyntaxError(f"{ends} is missing")


class Task:
    """`arm` is the machine that it drives; `shared` holds the PERS data, whose earlier values outlast loading."""

    def __init__(self, modules, arm, shared, barriers):
        self.arm, self.shared, self.barriers = arm, shared, barriers
        self.routines, self.messages, self.stops = {}, [], 0
        self.data = {name: name for name in ("fine", "z5", "err_waitsynctask")} | {
            "true": True,
            "false": False,
            "offs": lambda target, x, y, z: target._replace(lifted=z),
            "cpos": lambda **_: arm.position,
            "distance": math.dist,
        }
        self.scope = ChainMap(self.data, shared)
        for module in modules:
            self._load(iter([line for line in map(str.strip, module.splitlines()) if line and line[0] != "!"][1:-1]))

    def _load(self, lines):
        for line in lines:
            if head := re.fullmatch(r"(PROC|FUNC \w+) (\w+)\((.*)\)", line):
                body, end = block(lines, "ERROR", "ENDPROC", "ENDFUNC")
                handler = block(lines, "ENDPROC")[0] if end == "ERROR" else []
                name, parameters = head[2].lower(), re.findall(r"\w+ (\w+)", head[3].lower())
                self.routines[name] = Routine(parameters, body, handler)
                if head[1] != "PROC":
                    self.data[name] = lambda name=name: self._result(name)
                continue
            storage, kind, name, text = re.fullmatch(r"(\w+) (\w+) (\w+)(?:\{\d+\})?(?::=(.*))?;", line).groups()
            value = ast.literal_eval(text) if kind in ("num", "dnum", "string", "robtarget") else name
            value = Target(name, tuple(value[0]), 0) if kind == "robtarget" else value
            (self.shared if storage == "PERS" else self.data).setdefault(name.lower(), value)

    def _result(self, function):
        try:
            next(self.call(function))
        except StopIteration as done:
            return done.value
        raise SyntaxError(f"the function {function} takes time")

    def call(self, name, *values):
        """Yields seconds to pass, or an `Until`."""
        routine = self.routines[name]
        scope = self.scope.new_child(dict(zip(routine.parameters, values, strict=True)))
        try:
            return (yield from self._run(routine.body, scope))
        except Ended as error:
            if error.args:
                yield from self._run(routine.handler, scope.new_child({"errno": error.args[0]}))
            raise

    def _run(self, statements, scope):
        def value(text):
            return eval(compiled_expression(text), {}, scope)

        for word, rest in statements:
            if word == "if":
                yield from self._run(next((body for condition, body in rest if value(condition)), []), scope)
            elif word == "while":
                while value(rest[0]):
                    yield from self._run(rest[1], scope)
            elif word == "var":
                name, _, initial = rest.split()[1].partition(":=")
                scope[name.lower()] = value(initial or "0")
            elif word == "return":
                return value(rest or "0")
            elif rest.startswith(":="):
                next(data for data in scope.maps if word in data)[word] = value(rest[2:])
            else:
                yield from self._instruction(word, *arguments_of(rest), value, scope)
        return None

    def _instruction(self, word, required, optional, value, scope):
        values = [value(text) for text in required]
        if word in self.routines:
            yield from self.call(word, *values)
        elif word == "movel":
            yield from self.arm.move(values[0], zone=values[2], tool=values[3])
        elif word == "waittime":
            yield from self.arm.pause(values[0])
        elif word == "waituntil":
            held = yield Until(lambda: value(required[0]), value(optional["maxtime"]), value(optional["pollrate"]))
            scope[optional["timeflag"].lower()] = not held
        elif word == "waitsynctask":
            arrived = self.barriers.setdefault(values[0], set())
            arrived.add(self)
            if not (yield Until(lambda: len(arrived) == 2, value(optional["timeout"]), 0)):
                raise Ended("err_waitsynctask")
        elif word == "errwrite":
            self.messages.append([*values, *map(value, optional.values())])
        elif word == "stop":
            self.stops += 1
        elif word == "exit":
            raise Ended
        elif word.startswith(("g_", "hand_")):
            self.arm.hand_call(word)
        else:
            raise NameError(word)


def run_together(tasks, clock, polls=False, most_stops=0):
    """Until all have ended, or one has stopped more than `most_stops` times; before that it is restarted at once.

    Without `polls` a wait ends the moment that it may, which is the harder case for safety.
    """
    running = {task: task.call("main") for task in tasks}
    due, waits = dict.fromkeys(tasks, 0.0), {}
    while running and all(task.stops <= most_stops for task in tasks):
        for task, (wait, since) in waits.items():
            if wait.holds():
                late_s = (since - clock.now) % wait.poll_s if polls and wait.poll_s else 0
                due[task] = min(due[task], clock.now + late_s)
        task = min(running, key=due.get)
        clock.now = due[task]
        try:
            request = running[task].send(waits.pop(task)[0].holds() if task in waits else None)
        except (StopIteration, Ended):
            del running[task]
            continue
        if isinstance(request, Until):
            waits[task] = request, clock.now
        due[task] = clock.now + (request.limit_s if isinstance(request, Until) else request)
