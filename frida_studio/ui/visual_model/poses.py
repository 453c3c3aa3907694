"""How the real arms of the open project stand: at the playhead, or else at home."""

from __future__ import annotations

from frida_studio.model import Arm
from frida_studio.motion.refusals import Refusal
from frida_studio.planning.compiling.scene import empty_hand
from frida_studio.planning.playback.real_arms import RealPlayback
from frida_studio.planning.playback.top_view import Playback
from frida_studio.robot.frames import Floats
from frida_studio.ui.document.document import Document
from frida_studio.ui.visual_model.robot import ArmState


class Poses:
    """The arms' poses for drawing. The home poses are kept during precomputation, so that the arms do not vanish."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._homes: dict[Arm, Floats] = {}
        document.prepared.connect(self._note_homes)
        document.opened.connect(self._homes.clear)

    def _note_homes(self) -> None:
        if reach := self._document.reach:
            self._homes.clear()
            homes = {arm: own.cell.home for arm, own in reach.arms.items()}
            self._homes |= {arm: home for arm, home in homes.items() if not isinstance(home, Refusal)}

    def of(self, arm: Arm, playback: Playback | None) -> ArmState | None:
        """An arm's pose at the playhead or at home.

        None without real arms, or if its home is unknown or out of reach.
        """
        project, time_ms = self._document.project, self._document.playhead_ms
        if isinstance(playback, RealPlayback):
            joints, hand = playback.joints_at(arm, time_ms), playback.trajectory.hand_at(arm, time_ms)
            return ArmState(hand, tuple(joints.tolist()), playback.parts.at(time_ms, arm))
        if project.has_real_arms and arm in self._homes:
            return ArmState(empty_hand(project, arm), tuple(self._homes[arm].tolist()))
        return None
