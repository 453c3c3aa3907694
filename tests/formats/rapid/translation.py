"""RAPID text as Python generators, with the checks of names and types that a controller makes on loading.

Aggregates become tuples, so that a copy is never shared. Whatever is not known here is refused.
"""

import re
from collections import namedtuple
from functools import cache

Data = namedtuple("Data", "code kind storage")
Routine = namedtuple("Routine", "kind parameters tokens")
Program = namedtuple("Program", "code routines")
TOKEN = re.compile(r'"[^"\n]*"|![^\n]*|\d+\.?\d*(?:E[-+]?\d+)?|\w+|:=|<>|<=|>=|\S')
NUMBER = "number"
"""The type of a literal, which serves as num and as dnum."""


def _fields(text):
    return [tuple(field.split()) for field in text.split(",")]


RECORDS = {
    "pos": _fields("num x, num y, num z"),
    "orient": _fields("num q1, num q2, num q3, num q4"),
    "pose": _fields("pos trans, orient rot"),
    "confdata": _fields("num cf1, num cf4, num cf6, num cfx"),
    "robjoint": [("num", f"rax_{axis}") for axis in range(1, 7)],
    "extjoint": [("num", f"eax_{axis}") for axis in "abcdef"],
    "robtarget": _fields("pos trans, orient rot, confdata robconf, extjoint extax"),
    "jointtarget": _fields("robjoint robax, extjoint extax"),
    "loaddata": _fields("num mass, pos cog, orient aom, num ix, num iy, num iz"),
    "tooldata": _fields("bool robhold, pose tframe, loaddata tload"),
    "wobjdata": _fields("bool robhold, bool ufprog, string ufmec, pose uframe, pose oframe"),
    "speeddata": _fields("num v_tcp, num v_ori, num v_leax, num v_reax"),
    "zonedata": _fields(
        "bool finep, num pzone_tcp, num pzone_ori, num pzone_eax, num zone_ori, num zone_leax, num zone_reax"
    ),
    "cameratarget": _fields("string name, pose cframe"),
    "tasks": _fields("string taskname"),
}
FUNCTIONS = {
    "num": "abs sqrt vectmagn dim distance dnumtonum clkread dinput eulerzyx "
    "g_getpos g_getpressure1 g_getpressure2 hand_getactualpos "
    "hand_getvacuumpressure1 hand_getvacuumpressure2",
    "dnum": "numtodnum",
    "bool": "robos",
    "string": "numtostr",
    "pos": "cpos posevect",
    "orient": "orientzyx",
    "pose": "posemult poseinv",
    "robtarget": "offs crobt calcrobt",
    "jointtarget": "cjointt calcjointt",
}
RESULTS = {name: kind for kind, names in FUNCTIONS.items() for name in names.split()}
PREDEFINED = {
    "true": Data("True", "bool", "const"),
    "false": Data("False", "bool", "const"),
    "stempty": Data("''", "string", "const"),
    "errno": Data("error.args[0]", None, "const"),
    "wobj0": Data("(False, True, '', *[((0, 0, 0), (1, 0, 0, 0))] * 2)", "wobjdata", "pers"),
    "load0": Data("(0, (0, 0, 0), (1, 0, 0, 0), 0, 0, 0)", "loaddata", "pers"),
} | {name: Data(repr(name), "zonedata", "const") for name in ("fine", "z5")}
PREDEFINED |= {f"v{speed}": Data(f"({speed}, 500, 5000, 1000)", "speeddata", "const") for speed in (20, 50, 100, 500)}
LEVELS = (("or",), ("and",), ("<", "<=", "=", ">", ">=", "<>"), ("+", "-"), ("*", "/", "div", "mod"))
GIVES = {"tpreadfk": 0, "waituntil": "timeflag", "camgetresult": 1, "open": 1, "waittestandset": 0}
"""The instructions that write to an argument."""


@cache
def translated(modules, provided=()):
    """Of one task's modules. The `provided` names are the controller's signals and cameras."""
    return _Translator(provided).program(modules)


class _Translator:
    def __init__(self, provided):
        self.data = PREDEFINED | {name.lower(): Data(repr(name), None, "const") for name in provided}
        self.records, self.routines, self.local, self.lines = dict(RECORDS), {}, {}, []

    def program(self, modules):
        for module in modules:
            found = (each for each in TOKEN.findall(module) if each[0] != "!")
            self.tokens = [each if each[0] == '"' else each.lower() for each in found][:1:-1]
            while not self.takes("endmodule"):
                self._outer()
        for name, routine in self.routines.items():
            self._routine(name, routine)
        return Program(compile("\n".join(self.lines), "RAPID", "exec"), self.routines)

    def takes(self, *words):
        return self.tokens.pop() if self.tokens[-1] in words else None

    def expect(self, word):
        if not self.takes(word):
            raise SyntaxError(f"{word} is missing before {self.tokens[:-8:-1]}")

    def emit(self, depth, line):
        self.lines.append("    " * depth + line)

    def _outer(self):
        if self.takes("record"):
            fields = self.records[self.tokens.pop()] = []
            while not self.takes("endrecord"):
                fields.append((self.tokens.pop(), self.tokens.pop()))
                self.expect(";")
        elif head := self.takes("proc", "func"):
            kind, name, parameters = self.tokens.pop() if head == "func" else None, self.tokens.pop(), []
            self.expect("(")
            while not self.takes(")"):
                parameters.append((self.takes("pers"), self.tokens.pop(), self.tokens.pop()))
                self.takes(",")
            end = len(self.tokens) - self.tokens[::-1].index(f"end{head}") - 1
            self.routines[name], self.tokens = Routine(kind, parameters, self.tokens[end:]), self.tokens[:end]
        else:
            is_own = self.takes("task")
            storage, kind, name, value = self._declaration()
            store = "own" if storage != "pers" else "kept" if is_own else "shared"
            self.data[name] = Data(f"{store}[{name!r}]", kind, storage)
            self.emit(0, f"{store}.setdefault({name!r}, {value})")

    def _declaration(self):
        storage, kind, name = (self.tokens.pop() for _ in range(3))
        if storage not in ("var", "pers", "const"):
            raise SyntaxError(f"{storage} {kind} {name}")
        if self.takes("{"):
            kind = (kind, int(self.tokens.pop()))
            self.expect("}")
        value = self.value(kind) if self.takes(":=") else self._blank(kind, name)
        self.expect(";")
        return storage, kind, name, value

    def _members(self, kind):
        return [kind[0]] * kind[1] if isinstance(kind, tuple) else [each for each, _ in self.records.get(kind, ())]

    def _blank(self, kind, name):
        if members := self._members(kind):
            return f"({''.join(f'{self._blank(each, name)},' for each in members)})"
        return {"num": "0", "dnum": "0", "bool": "False", "string": "''"}.get(kind, repr(name))

    def _routine(self, name, routine):
        self.tokens, self.result = list(routine.tokens), routine.kind
        self.local = {
            own: Data(f"v_{own}[0][v_{own}[1]]", kind, "pers") if mode else Data(f"v_{own}", kind, "var")
            for mode, kind, own in routine.parameters
        }
        self.emit(0, f"def r_{name}({', '.join(f'v_{own}' for *_, own in routine.parameters)}):")
        self.emit(1, f"yield from called({name!r})")
        while self.tokens[-1] == "var":
            storage, kind, own, value = self._declaration()
            self.local[own] = Data(f"v_{own}", kind, storage)
            self.emit(1, f"v_{own} = {value}")
        self.emit(1, "try:")
        end = self._block(2, "error", "endproc", "endfunc")
        self.emit(1, "except Error as error:")
        if end == "error":
            self._block(2, "endproc")
        self.emit(2, "raise")

    def _block(self, depth, *ends):
        self.emit(depth, "pass")
        while not (end := self.takes(*ends)):
            self._statement(depth)
        return end

    def _statement(self, depth):
        if word := self.takes("if"):
            while word in ("if", "elseif"):
                self.emit(depth, f"{'if' if word == 'if' else 'elif'} {self.value('bool')}:")
                if word == "if" and self.tokens[-1] != "then":
                    self._simple(depth + 1)
                    self.expect(";")
                    return
                self.expect("then")
                word = self._block(depth + 1, "elseif", "else", "endif")
            if word == "else":
                self.emit(depth, "else:")
                self._block(depth + 1, "endif")
        elif self.takes("while"):
            self.emit(depth, f"while {self.value('bool')}:")
            self.expect("do")
            self._block(depth + 1, "endwhile")
        elif self.takes("for"):
            name, _, first, _, last = (
                self.tokens.pop(),
                self.expect("from"),
                self.value("num"),
                self.expect("to"),
                self.value("num"),
            )
            self.expect("do")
            self.local[name] = Data(f"v_{name}", "num", "const")
            self.emit(depth, f"for v_{name} in range(int({first}), int({last}) + 1):")
            self._block(depth + 1, "endfor")
        else:
            self._simple(depth)
            self.expect(";")

    def _simple(self, depth):
        if self.takes("return"):
            self.emit(depth, f"return {self.value(self.result) if self.result else ''}")
        elif self.tokens[-2] in (":=", ".", "{"):
            data, path, kind = self._place(self.tokens.pop())
            self.expect(":=")
            assert data.storage != "const", data
            self.emit(depth, f"value = {self.value(kind)}")  # Meanwhile the other task may write another element.
            self.emit(depth, f"{data.code} = put({data.code}, ({''.join(f'{at},' for at in path)}), value)")
            if data.storage == "pers":
                self.emit(depth, "yield 0")  # The other task may see it, and a stop may come, before the next line.
        elif (name := self.tokens.pop()) in self.routines:
            self.emit(depth, self._own_call(name))
        else:
            self._instruction(depth, name)

    def _instruction(self, depth, name):
        values, named = self._arguments(";")
        target = named.pop(GIVES[name]) if GIVES.get(name) in named else None
        if isinstance(GIVES.get(name), int):
            target = values.pop(GIVES[name])
        if name in ("waituntil", "waittestandset"):
            self.emit(depth, "def holds():")
            self.emit(depth + 1, "yield from ()")
            self.emit(depth + 1, f"return {values.pop() if values else f'not {target}'}")
            values = ["holds"]
        self.emit(depth, f"{target or '_'} = yield from do({name!r}, {_listed(values, named)})")

    def _own_call(self, name):
        values = []
        for mode, kind, _ in self.routines[name].parameters:
            self.expect(",") if values else None
            values.append(self.value(kind))
            if mode:
                values[-1] = "({}, {})".format(*re.fullmatch(r"(shared|kept)\[('\w+')\]", values[-1]).groups())
        return f"(yield from r_{name}({', '.join(values)}))"

    def _arguments(self, end):
        values, named = [], {}
        while self.tokens[-1] != end:
            if self.takes("\\"):
                name = self.tokens.pop()
                named[name] = self.value() if self.takes(":=") else "True"
            else:
                values.append(self.value())
            self.takes(",")
        return values, named

    def _place(self, name):
        data = self.local.get(name) or self.data.get(name)
        if not data and not name.startswith("err_"):
            raise NameError(name)
        data = data or Data(repr(name), None, "const")
        path, kind = [], data.kind
        while mark := self.takes(".", "{"):
            if mark == "{":
                path.append(f"index({self.value('num')}, {kind[1]})")
                kind = kind[0]
                self.expect("}")
            else:
                path.append([field for _, field in self.records[kind]].index(self.tokens.pop()))
                kind = self.records[kind][path[-1]][0]
        return data, path, kind

    def value(self, wanted=None):
        if wanted and self.takes("["):
            members = []
            for kind in self._members(wanted):
                self.expect(",") if members else None
                members.append(self.value(kind))
            self.expect("]")
            return f"({', '.join(members)},)"
        code, kind = self._expression(0)
        _common(wanted, kind)
        return code

    def _expression(self, level):
        if level == len(LEVELS):
            return self._term()
        if level == 1 and self.takes("not"):  # It binds less tightly than AND.
            return f"(not {self._expression(1)[0]})", "bool"
        code, kind = self._expression(level + 1)
        while sign := self.takes(*LEVELS[level]):
            right, other = self._expression(level + 1)
            if "pos" in (kind, other) and sign in "+*":
                code, kind = f"on_pos({sign!r}, {code}, {right})", "pos"
                continue
            kind = _common(kind, other)
            if sign in ("div", "mod") or (kind == "string" and sign == "+"):
                code = f"checked({sign!r}, {code}, {right})"
            else:
                code = f"({code} { {'=': '==', '<>': '!='}.get(sign, sign) } {right})"
            kind = "bool" if level <= 2 else kind
        return code, kind

    def _term(self):
        word = self.tokens.pop()
        if word == "-":
            code, kind = self._term()
            return f"(-{code})", kind
        if word == "(":
            found = self._expression(0)
            self.expect(")")
            return found
        if word == "[":
            members, _ = self._arguments("]")
            self.expect("]")
            return f"({', '.join(members)},)", None
        if word[0] == '"' or word[0].isdigit():
            return (repr(word[1:-1]), "string") if word[0] == '"' else (word, NUMBER)
        if not self.takes("("):
            data, path, kind = self._place(word)
            return data.code + "".join(f"[{at}]" for at in path), kind
        if word in self.routines:
            found = self._own_call(word), self.routines[word].kind
        else:
            found = f"ask({word!r}, {_listed(*self._arguments(')'))})", RESULTS[word]
        self.expect(")")
        return found


def _listed(values, named):
    return ", ".join([*values, *(f"{name}={value}" for name, value in named.items())])


def _common(one, other):
    """RAPID turns no num into a dnum by itself."""
    if one and other and one != other and {one, other} not in ({NUMBER, "num"}, {NUMBER, "dnum"}):
        raise TypeError(f"{one} and {other} do not go together")
    return other if one in (None, NUMBER) else one
