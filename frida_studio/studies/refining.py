"""Small changes to layouts whose motion is known, each judged by the motion of the same sequence.

Near the best layouts, the estimates are further off than those layouts differ. This also spares each try the reach,
the estimates and the check, which only a layout that is shown needs.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from frida_studio.motion.reaching.workcell import workcells
from frida_studio.motion.refusals import NoMotionError, Refusal
from frida_studio.planning.analysis.cell.task_maps import lowered_tasks
from frida_studio.planning.compiling.scene import scene_of
from frida_studio.planning.compiling.transfers import with_transfers
from frida_studio.planning.moving.moved import moved
from frida_studio.studies.placing import COOL, WARM
from frida_studio.studies.proposing import Proposal, Proposing, SequencedLayout
from frida_studio.watch import Watch

PATIENCE = 0.003
"""Each try in a row that has gained little makes a layout count as slower by this share, so that others get a turn."""
CHANGES = (WARM, 0.5), (COOL, 0.3), (COOL, 0.1)
"""The heat and the length of a placing."""
OVERHANG_STEP_MM = 8


@dataclass(eq=False)
class RefinedLayout:
    """The best so far of a layout and its changes."""

    layout: SequencedLayout
    """Its sequence has a motion, which need not have been checked."""
    overhang_mm: float = 0
    failures: int = 0
    is_new: bool = False
    """Whether it has changed since it was last taken."""

    @property
    def period_ms(self) -> int:
        return self.layout.sequence.period_ms


class Refining:
    """Its methods raise `NoPlanError` on a stop, and when the time is over."""

    def __init__(self, proposing: Proposing) -> None:
        self._proposing = proposing
        self.layouts: list[RefinedLayout] = []
        self.moved_count = 0

    def begin(self, proposal: Proposal) -> bool:
        """Add a layout, if the sequence that it was placed for has a motion there."""
        if layout := self._moved(proposal.layout):
            self.layouts.append(RefinedLayout(layout, proposal.placed.overhang_mm, is_new=True))
        return bool(layout)

    def try_another(self) -> None:
        """Change the most promising layout, and keep the change if it gains."""
        parent = min(self.layouts, key=lambda each: each.period_ms * (1 + PATIENCE * each.failures))
        random = self._proposing.random
        overhang_mm = random.gauss(parent.overhang_mm, OVERHANG_STEP_MM)
        placed, layout = self._proposing.placed(parent.layout, *random.choice(CHANGES), overhang_mm)
        child = self._moved(layout) if placed.fits and layout.project != parent.layout.project else None
        gain = 1 - child.sequence.period_ms / parent.period_ms if child else 0
        parent.failures = 0 if gain > PATIENCE / 2 else parent.failures + 1
        if child and gain > 0:
            parent.layout, parent.overhang_mm, parent.is_new = child, overhang_mm, True

    def fastest(self, count: int) -> list[SequencedLayout]:
        return [each.layout for each in sorted(self.layouts, key=lambda each: each.period_ms)[:count]]

    def take(self, below_ms: float) -> RefinedLayout | None:
        """The best that has not been taken as it is now, if it is faster than this."""
        best = min((each for each in self.layouts if each.is_new), key=lambda each: each.period_ms, default=None)
        if best is None or best.period_ms >= below_ms:
            return None
        best.is_new = False
        return best

    def _moved(self, layout: SequencedLayout) -> SequencedLayout | None:
        effort = self._proposing.effort
        effort.spend_on_motion(layout.project, layout.problem)
        self.moved_count += 1
        return with_unchecked_motion(layout, effort.motion_watch())


def with_unchecked_motion(layout: SequencedLayout, watch: Watch) -> SequencedLayout | None:
    """None if its sequence has no motion in this layout."""
    project, problem, sequence = layout
    project, ends = with_transfers(project, problem.transfers), problem.decisions.ends if problem.decisions else ()
    scene = scene_of(project, lowered_tasks(project), dict(ends))
    has_homes = not any(isinstance(cell.home, Refusal) for cell in workcells(scene).values())
    if not has_homes or [task.id for task in scene.tasks] != [task.id for task in problem.tasks]:
        return None
    try:
        return layout._replace(sequence=moved(replace(problem, scene=scene), sequence, watch).plan)
    except NoMotionError:
        return None
