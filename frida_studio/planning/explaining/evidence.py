"""What the 3D view shows of a problem: the arm in its best failing posture, and a line that says what it lacks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from frida_studio.motion.reaching.failing import Failing, empty_request, failing_posture
from frida_studio.motion.reaching.postures import find_postures
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.planning.explaining.issue import Miss
from frida_studio.planning.explaining.real_reach import CellReach
from frida_studio.planning.explaining.refusals import briefly
from frida_studio.planning.words import sentence
from frida_studio.watch import Watch, unwatched

MOST_MISSES = 4
MM_PER_DEGREE = 5
"""About how far the TCP moves with an inner joint."""


class Evidence(NamedTuple):
    posture: Failing
    caption: str
    node: str | None
    """The part or sub-assembly in the hand."""


def evidence(reach: CellReach, misses: Iterable[Miss], watch: Watch = unwatched) -> Evidence | None:
    """For the first miss that one posture can show, or for the other arm if the same stops it by less.

    A measured lack of reach has none, nor have two hands that clash.
    """
    alike: dict[object, list[Miss]] = {}
    for miss in list(misses)[:MOST_MISSES]:
        why = miss.refusal and (miss.refusal.lack, miss.refusal.contact)
        alike.setdefault((miss.station, miss.task, why), []).append(miss)
    for group in alike.values():
        watch("failing posture", 0)
        if found := [(miss, posture) for miss in group if (posture := _posture(reach, miss))]:
            miss, posture = min(
                found, key=lambda each: round(each[1].lacking_mm + MM_PER_DEGREE * each[1].beyond_degrees)
            )
            carry = None if miss.task is None else reach.workload.tasks[miss.task].carry
            node = None if carry is None else reach.workload.carries[carry].node
            return Evidence(posture, _caption(reach, miss, posture), node)
    return None


def _posture(reach: CellReach, miss: Miss) -> Failing | None:
    scene, own, refusal = reach.workload.scene, reach.arms[miss.arm], miss.refusal
    if scene is None or refusal is None or refusal.lack in (Lack.MEASURED, Lack.PARTNER, Lack.TOGETHER):
        return None
    if miss.task is None:
        return failing_posture(own.cell.around, empty_request(scene, miss.arm, miss.station), refusal.contact)
    request = own.tasks[miss.task][miss.station].request
    if refusal.lack is Lack.ORIENTATION:
        others = [own.tasks[task].values() for task in scene.tasks[miss.task].carry if task != miss.task]
        kept = [
            pair for pair in request.turns if all(any(pair[0] in a.postures.grasps for a in each) for each in others)
        ]
        if not kept:
            return None
        request = replace(request, turns=tuple(kept), is_thorough=True)
        refusal = find_postures(own.cell.around, request).refusal
    return failing_posture(own.cell.around, request, refusal.contact) if refusal else None


def _caption(reach: CellReach, miss: Miss, posture: Failing) -> str:
    arm, lacking, beyond = f"the {miss.arm} arm", math.ceil(posture.lacking_mm), math.ceil(posture.beyond_degrees)
    if posture.contact:
        why = briefly(reach.workload, miss.arm, Refusal(Lack.ROOM, posture.contact))
        found = f"{arm} lacks {lacking} mm of room: {why}"
    elif posture.is_singular:
        found = f"axis 5 of {arm} would come {beyond}° too close to a straight wrist"
    elif posture.axis:
        found = f"axis {posture.axis} of {arm} is at its limit, and would have to turn {beyond}° further"
    else:
        found = f"{arm} falls {lacking} mm short"
    is_turned = miss.refusal and miss.refusal.lack is Lack.ORIENTATION
    return sentence(f"with the part turned as it must be, {found}" if is_turned else found)
