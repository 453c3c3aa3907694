"""One refusal of the motion planner, as the end of a sentence."""

from __future__ import annotations

from frida_studio.model import Arm, Tool
from frida_studio.motion.contact.collisions import Blocker, Contact
from frida_studio.motion.reaching.targets import fixes_yaw
from frida_studio.motion.refusals import Lack, Refusal
from frida_studio.planning.problem import Workload
from frida_studio.robot.scene import Act, Handling, Site

_BULKY = " (a large part on a cup comes close to the wrist: try a longer stem, or the gripper)"


def why_not(workload: Workload, arm: Arm, task: int | None, station: str, refusal: Refusal) -> str:
    """For a task at a station or, without a task, for the empty gripper there or at the home."""
    scene = workload.scene
    assert scene is not None
    handling, site = Handling(Act.TOUCH) if task is None else scene.tasks[task].handling, scene[arm].site.get(station)
    why = _cause(workload, arm, handling, station, refusal)
    if refusal.lack in (Lack.JOINTS, Lack.ORIENTATION) and site and fixes_yaw(handling, site):
        why += " at the yaw that is set"
    if refusal.lack is Lack.ROOM and site and (sunk_mm := sunk_from_the_side_mm(handling, site)):
        why += f" (the hand comes level: if the part stands on the station, set its surface {sunk_mm:g} mm below)"
    places = ["the position ({:g}, {:g}, {:g})".format(*handling.position)] * (
        any(handling.position) and not handling.helps
    )
    if site and refusal.pocket is not None:
        row, column, layer = (
            1 + sorted(set(along)).index(along[refusal.pocket]) for along in zip(*site.pockets, strict=True)
        )
        places.append(f"the pocket in row {row}, column {column}" + f" of layer {layer}" * bool(site.top_layer))
    if refusal.in_reserved_room:
        places.insert(0, "the room that is reserved")
    why = f"{why} for {' in '.join(places)}" if places and refusal.lack.value > Lack.MEASURED.value else why
    leans = handling.shape and -0.999 < handling.shape.grip.turn[2, 2] < -0.5 and not handling.is_hand_over
    return why + " (the hand leans, for the hand-over)" * bool(leans and refusal.lack in (Lack.JOINTS, Lack.ROOM))


def sunk_from_the_side_mm(handling: Handling, site: Site) -> int:
    """For a part that is gripped from a side: how far it lies below the station's point, if it is sunk in the solid."""
    if not (handling.shape and handling.lying and site.solid) or handling.shape.grip.turn[2, 2] < -0.5:
        return 0
    underside = handling.lying.corners[:, 2].min()
    return round(-underside) if site.solid.within(site.frame.inverse).corners[:, 2].max() > underside + 1 else 0


def _cause(workload: Workload, arm: Arm, handling: Handling, station: str, refusal: Refusal) -> str:
    causes = {
        Lack.MEASURED: "it is measured as out of reach",
        Lack.TOO_FAR: "it is too far away",
        Lack.JOINTS: "no posture was found that keeps clear of the joints' limits",
        Lack.ORIENTATION: "no grasp keeps the part's orientation from its pick to its put-down "
        "(turn a station, or mark the part as symmetric)",
        Lack.PARTNER: f"the {arm.other} arm cannot do its share there",
        Lack.TOGETHER: "no postures were found in which both arms come in and stand there clear of each other",
    }
    if (
        handling.is_hand_over
        and refusal.contact
        and refusal.contact.blocker is Blocker.CONTENTS
        and refusal.contact.id == station
    ):
        return "the part is in the way of the hand that grips it"
    if refusal.lack in causes or refusal.contact is None:
        return causes.get(refusal.lack, "no path to it was found")
    path = ", and no path around it was found" * (refusal.lack is Lack.PATH)
    is_bulky = refusal.contact.blocker is Blocker.ITSELF and handling.tool is Tool.SUCTION
    return f"{_name(workload, arm, refusal.contact)} is in the way{path}{_BULKY * is_bulky}"


def _name(workload: Workload, arm: Arm, contact: Contact) -> str:
    if contact.blocker is Blocker.OBSTACLE:
        return workload.obstacle_names[contact.id]
    if contact.id:
        name = workload.stations[workload.station_index[contact.id]].name
        return f"what lies on {name}" if contact.blocker is Blocker.CONTENTS else name
    things = {Blocker.TABLE: "the table", Blocker.BODY: "the robot's body", Blocker.ITSELF: "the arm itself"}
    return things.get(contact.blocker, f"the {arm.other} arm at its home")


def briefly(workload: Workload, arm: Arm, refusal: Refusal) -> str:
    """The cause alone, without its place or any advice."""
    causes = {
        Lack.JOINTS: "a joint is at its limit",
        Lack.ORIENTATION: "the part would arrive turned",
        Lack.TOGETHER: "the two hands do not fit there together",
        Lack.MEASURED: "it is measured so",
        Lack.TOO_FAR: "it is too far away",
        Lack.PARTNER: "the other hand cannot do its share",
    }
    if refusal.lack in causes or refusal.contact is None:
        return causes.get(refusal.lack, "no path to it was found")
    return f"{_name(workload, arm, refusal.contact)} is in the way"
