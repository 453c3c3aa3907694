"""Joint poses with ABB's own empty hands in a level cell, where no plan says what the hands do."""

from itertools import product

import fcl
import numpy as np

from tests.judge.arms import ARMS, FLANGE, HAND, PIECES, Moving, body, mesh_of, shifted, turned


def touches(cell, axes, positions=()):
    """What touches what, in both arms' poses at the same moments. Only the fingers may enter a station, from above."""
    left, right = arms = [Moving(arm, axes[arm]) for arm in ARMS]
    found = set()
    for pose, one, other in _near(left, right, 0):
        if fcl.collide(left.at(pose, one), right.at(pose, other)):
            found.add(f"the left {PIECES[one]} touches the right {PIECES[other]}")
    for arm in arms:
        found |= {f"the {arm.arm} {what}" for what in _touches_alone(cell, arm, positions)}
    return sorted(found)


def _near(first, second, within_mm):
    gaps = (
        np.linalg.norm(first.centres[:, :, None] - second.centres[:, None], axis=3)
        - first.radii[:, None]
        - second.radii
    )
    return np.argwhere((gaps < within_mm) & (first.has_moved | second.has_moved)[:, None, None]).tolist()


def _touches_alone(cell, arm, positions):
    for pose, one, other in _near(arm, arm, 0):
        if min(other, FLANGE) - one > 1 and one < 5 and fcl.collide(arm.at(pose, one), arm.at(pose, other)):
            yield f"{PIECES[one]} touches its own {PIECES[other]}"
    lowest = arm.centres[..., 2] - arm.radii
    for pose, piece in np.argwhere((lowest < cell.table_height) & arm.has_moved[:, None]):
        frame = arm.frames[pose, piece]
        if (mesh_of(PIECES[piece])[1] @ frame[2, :3]).min() + frame[2, 3] <= cell.table_height:
            yield f"{PIECES[piece]} touches the table"
    for pose, piece in np.argwhere((arm.centres[..., 0] - arm.radii < 135) & arm.has_moved[:, None]):
        if piece and fcl.collide(arm.at(pose, piece), body()):
            yield f"{PIECES[piece]} touches the body"
    stations = [
        station
        for station in cell.stations
        if station.kind not in ("camera", "meeting") and station.z > cell.table_height
    ]
    solids = [(station, cell.table_height, station.z) for station in stations]
    solids += [(each, cell.table_height + each.underside, cell.table_height + each.height) for each in cell.obstacles]
    tips, directions = arm.tool("fingers")
    offsets = {(0, 0, 0), *positions}
    descends_at = {each.id: _over_a_place(each, offsets, tips) & (directions[:, 2] < -0.999) for each in stations}
    descends = np.any([np.zeros(len(tips), bool), *descends_at.values()], axis=0)
    for thing, bottom, top in solids:
        place = (shifted(thing.x, thing.y, (bottom + top) / 2) @ turned("z", thing.rotation))[0]
        sizes = np.array([thing.size_x, thing.size_y, top - bottom])
        box = fcl.CollisionObject(fcl.Box(*sizes), fcl.Transform(place[:3, :3].copy(), place[:3, 3].copy()))
        outside = np.maximum(np.abs((arm.centres - place[:3, 3]) @ place[:3, :3]) - sizes / 2, 0)
        is_under = (np.abs((tips - place[:3, 3]) @ place[:3, :3])[:, :2] <= sizes[:2] / 2 + 1).all(axis=1)
        for pose, piece in np.argwhere((np.linalg.norm(outside, axis=2) < arm.radii) & arm.has_moved[:, None]):
            may_enter = PIECES[piece] == "fingers" and thing in stations
            may_enter = may_enter and (descends_at[thing.id][pose] or (descends[pose] and is_under[pose]))
            if not may_enter and fcl.collide(arm.at(pose, piece), box):
                yield f"{PIECES[piece]} touches {thing.name}"


def _over_a_place(station, positions, tips):
    """By pose. A position may overhang the station's edge."""
    points = [point for own in positions for point in (*places(station, own), (station.x, station.y))]
    return np.any([np.hypot(tips[:, 0] - point[0], tips[:, 1] - point[1]) < 2 for point in points], axis=0)


def places(station, position=(0, 0, 0)):
    """[pocket, xyz]: the position in each of its pockets."""
    x, y = (
        np.linspace(-size / 2, size / 2, 2 * count + 1)[1::2]
        for size, count in ((station.size_x, station.rows), (station.size_y, station.columns))
    )
    own = np.array([(*pocket, 0) for pocket in product(x, y)]) + position
    return own @ turned("z", station.rotation)[0, :3, :3].T + (station.x, station.y, station.z)


def hands_meet(plan, times_ms):
    """By time: whether both arms are on their way to one step for two hands, at it, or on their way from it."""
    near = {}
    for arm in ARMS:
        visits = plan.arms[arm]
        for before, visit, after in zip(visits[-1:] + visits[:-1], visits, visits[1:] + visits[:1], strict=True):
            comes, leaves = (
                (visit.start_ms - before.end_ms) % plan.period_ms,
                (after.start_ms - visit.end_ms) % plan.period_ms,
            )
            near[visit.task] = (
                times_ms - visit.start_ms + comes
            ) % plan.period_ms <= comes + visit.end_ms - visit.start_ms + leaves
    both = [near[task] & near[task.removeprefix("support:")] for task in near if task.startswith("support:")]
    return np.any([np.zeros(len(times_ms), bool), *both], axis=0)


def least_gap_mm(axes, hands_may_meet=slice(0)):
    """Between the arms, but for their first links, which always stand side by side, and the hands in those poses."""
    left, right = (Moving(arm, axes[arm]) for arm in ARMS)
    gaps = np.linalg.norm(left.centres[:, :, None] - right.centres[:, None], axis=3) - left.radii[:, None] - right.radii
    gaps[:, 0] = gaps[:, :, 0] = gaps[~(left.has_moved | right.has_moved)] = np.inf
    gaps[hands_may_meet, HAND, HAND] = np.inf
    steps = [np.cumsum(_steps_mm(arm), axis=0) for arm in (left, right)]
    least = np.inf
    for one, other in sorted(product(range(len(PIECES)), repeat=2), key=lambda pair: gaps[:, *pair].min()):
        # After a measurement, nothing can be closer until the two have moved by what they had to spare.
        moved, safe_until = steps[0][:, one] + steps[1][:, other], -np.inf
        for pose in np.flatnonzero(gaps[:, one, other] < least):
            if moved[pose] > safe_until:
                distance = fcl.distance(left.at(pose, one), right.at(pose, other))
                least = min(least, distance)
                safe_until = moved[pose] + distance - least + 0.5
    return least


def _steps_mm(arm):
    """[pose, piece]: no point of the piece has moved further since the pose before."""
    turns = np.linalg.norm(np.diff(arm.frames[..., :3, :3], axis=0, prepend=arm.frames[:1, :, :3, :3]), axis=(2, 3))
    return np.linalg.norm(np.diff(arm.centres, axis=0, prepend=arm.centres[:1]), axis=2) + turns * arm.radii / 2**0.5
