"""What a controller refuses and a syntax check does not see: long or doubled names, long strings, unknown names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from frida_studio.formats.rapid.text import MAX_NAME, MAX_STRING


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


RESERVED = _words("""
    alias and backward case connect const default div do else elseif endfor endfunc endif endmodule endproc
    endrecord endtest endtrap endwhile error exit false for from func goto if inout local mod module nostepin not
    noview or pers proc raise readonly record retry return step sysmodule task test then to trap true trynext undo
    var viewonly while with xor
""")
BUILT_IN = _words("""
    bool num dnum string pos robtarget tooldata wobjdata speeddata zonedata syncident tasks cameratarget fine z0 z1
    z5 z10 tool0 wobj0 pi reg1 errno err_waitsynctask movel movej offs cpos distance waittime waituntil waitrob
    waitsynctask errwrite tpwrite stop confl confj g_init g_calibrate g_gripin g_gripout g_vacuumon1 g_vacuumoff1
    g_vacuumon2 g_vacuumoff2 g_blowon1 g_blowoff1 g_blowon2 g_blowoff2 hand_initialize hand_gripinward
    hand_gripoutward hand_turnonvacuum1 hand_turnoffvacuum1 hand_turnonvacuum2 hand_turnoffvacuum2 camloadjob
    camsetrunmode camreqimage camgetresult
""")
FOR_REAL_ARMS = _words("""
    pose jointtarget loaddata clock iodev load0 stempty moveabsj pathacclim gripload crobt cjointt calcrobt posemult
    poseinv posevect orientzyx eulerzyx abs numtostr numtodnum dnumtonum robos waittestandset tpreadfk setdo waitdi
    dinput clkreset clkstart clkstop clkread open write close err_fileopen err_fileacc err_cam_maxtime
    err_cam_no_more_data g_getpos g_getpressure1 g_getpressure2 hand_getactualpos hand_getvacuumpressure1
    hand_getvacuumpressure2 hand_turnonblow1 hand_turnoffblow1 hand_turnonblow2 hand_turnoffblow2
""")
"""Further built-in names, which programs for real arms need. Other programs may reuse them."""
FOR_FLY_BY = _words("calcjointt cornerpathwarning dim sqrt vectmagn g_moveto hand_moveto")
"""Those that only today's program for real arms needs. A released template may have used them as its own."""

_PREDEFINED = re.compile(r"[vz][0-9]+|vmax|reg[1-5]")
_TEXT = re.compile(r'(?:"[^"\n]*+")++|![^\n]*')
_USE = re.compile(r"(?<![\w.\\])[A-Za-z]\w*")
_DATA = re.compile(r"\b(?:VAR|PERS|CONST)\s+\w+\s+(\w+)|\bFOR\s+(\w+)", re.IGNORECASE)
_HEAD = re.compile(r"\b(?:PROC|TRAP|FUNC\s+\w+)\s+(\w+)\s*(?:\(([^)]*)\))?", re.IGNORECASE)
_END = re.compile(r"\bEND(?:PROC|TRAP|FUNC)\b", re.IGNORECASE)
_PARAMETER = re.compile(r"\b(\w++)\s*+(?:,|\\|\||$)")
_RECORD = re.compile(r"\bRECORD\s+(\w+)(?:\s+\w+\s+\w+\s*;)*+", re.IGNORECASE)
_MODULE = re.compile(r"\bMODULE\s+(\w+)", re.IGNORECASE)


def _code_of(module: str) -> str:
    """A module's text without comments and strings."""
    return _TEXT.sub(" ", module)


def _data_in(code: str) -> list[str]:
    return [data or counter for data, counter in _DATA.findall(code)]


def _split(code: str) -> tuple[str, list[tuple[str, str, str]]]:
    """What is outside the routines, and each one's name, parameters and body. One pass, whatever a template wrote."""
    *pieces, rest = _END.split(code)
    outside, routines = [], []
    for piece in pieces:
        head = _HEAD.search(piece)
        outside.append(piece[: head.start()] if head else piece)
        if head:
            routines.append((head[1], head[2] or "", piece[head.end() :]))
    return " ".join([*outside, rest]), routines


def declared_in(module: str) -> list[str]:
    """The module's own name, its data and its routines."""
    code = _code_of(module)
    outside, routines = _split(code)
    return [*_MODULE.findall(code), *_RECORD.findall(outside), *_data_in(outside), *(name for name, _, _ in routines)]


def errors(modules: Iterable[str], needed: frozenset[str] = frozenset()) -> Iterator[str]:
    """Why the modules of one task would not load. They must not declare the `needed` names, in lower case."""
    declared = []
    for module in modules:
        declared += declared_in(module)
        if not module.isascii():
            yield "a module holds characters outside ASCII"
        for text in _TEXT.findall(module):
            if text.startswith('"') and len(text[1:-1].replace('""', '"').replace("\\\\", "\\")) > MAX_STRING:
                yield f"the string {text[:30]}… is longer than {MAX_STRING} characters"
        for name in sorted(set(_USE.findall(_code_of(module)))):
            if len(name) > MAX_NAME:
                yield f"the name {name[: 2 * MAX_NAME]} is longer than {MAX_NAME} characters"
    for name, uses in Counter(name.lower() for name in declared).items():
        if uses > 1:
            yield f"the name {name} is declared {uses} times (letter case does not count)"
        if (
            name in RESERVED
            or name in BUILT_IN
            or name in needed
            or _PREDEFINED.fullmatch(name)
            or not name[0].isalpha()
        ):
            yield f"{name} cannot be used as a name"


def taken(names: Iterable[str], modules: Iterable[str]) -> list[str]:
    """Those of the names that are reserved or declared already, if only within one routine."""
    known = set(RESERVED | BUILT_IN | FOR_REAL_ARMS)
    for module in modules:
        for _, parameters, body in _split(_code_of(module))[1]:
            known |= {name.lower() for name in (*_data_in(body), *_PARAMETER.findall(parameters))}
        known |= {name.lower() for name in declared_in(module)}
    return [name for name in names if name.lower() in known or _PREDEFINED.fullmatch(name.lower())]


def undeclared(module: str, others: Iterable[str]) -> list[str]:
    """The names that the module uses and that neither it nor the task's other modules declare."""
    known = {name.lower() for each in (module, *others) for name in declared_in(each)}
    known |= RESERVED | BUILT_IN | FOR_REAL_ARMS | FOR_FLY_BY
    outside, routines = _split(_code_of(module))
    missing = [name for name in _USE.findall(_RECORD.sub(" ", outside)) if name.lower() not in known]
    for _, parameters, body in routines:
        local = {name.lower() for name in (*_data_in(body), *_PARAMETER.findall(parameters))}
        missing += [
            name
            for name in _USE.findall(f"{parameters} {body}")
            if name.lower() not in known and name.lower() not in local
        ]
    return list(dict.fromkeys(missing))
