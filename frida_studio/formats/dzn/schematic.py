"""A plausible picture of a cell of which only travel times and ranks are known.

The rank gives the place across the table. Stations of one rank line up from the robot outward, in the order of
their travel time from the first fixture. The fixtures stand in a row nearest to the robot.
"""

from __future__ import annotations

from collections import defaultdict

from frida_studio.model import Arm, Station, StationKind

WIDTH_MM, DEPTH_MM = 900, 340
FIXTURE_X_MM, FIRST_ROW_MM = 165, 260
CAMERA_HEIGHT_MM = 150

Ticks = dict[Arm, list[list[int]]]


def lay_out(stations: list[Station], ticks: Ticks) -> tuple[Station, ...]:
    def time(origin: int, target: int) -> float:
        known = [ticks[arm][origin][target] for arm in Arm if ticks[arm][origin][target] >= 0]
        return min(known, default=float("inf"))

    def side(index: int) -> int:
        """The rank or, lacking one, which arms reach the station."""
        left, right = (ticks[arm][index][index] >= 0 for arm in Arm)
        return right - left if (rank := stations[index].rank) is None else rank

    of_kind = {kind: [index for index, station in enumerate(stations) if station.kind is kind] for kind in StationKind}
    trays, cameras, fixtures = (of_kind[kind] for kind in (StationKind.TRAY, StationKind.CAMERA, StationKind.FIXTURE))
    paired = zip(cameras, trays, strict=True) if len(cameras) == len(trays) else ()
    below = {camera: tray for camera, tray in paired if side(camera) == side(tray)}
    columns = defaultdict(list)
    for index in sorted(range(len(stations)), key=lambda index: time(fixtures[0], index) if fixtures else 0):
        if index not in below and index not in fixtures:
            columns[side(index)].append(index)
    across = min(130, WIDTH_MM / max(1, len(columns)))
    along = min(130, DEPTH_MM / max([1, *(len(column) - 1 for column in columns.values())]))
    size = max(5, round(0.85 * min(across, along)))
    placed = list(stations)
    for number, rank in enumerate(sorted(columns)):
        for row, index in enumerate(columns[rank]):
            x, y = FIRST_ROW_MM + row * along, ((len(columns) - 1) / 2 - number) * across
            placed[index] = stations[index].changed(x=round(x), y=round(y), size_x=size, size_y=size)
    pitch = min(90, WIDTH_MM / max(1, len(fixtures)))
    for number, index in enumerate(fixtures):
        y, width = round(((len(fixtures) - 1) / 2 - number) * pitch), max(2, round(0.85 * pitch))
        placed[index] = stations[index].changed(x=FIXTURE_X_MM, y=y, size_x=70, size_y=width)
    for camera, tray in below.items():
        at = placed[tray]
        placed[camera] = stations[camera].changed(
            over=at.id, x=at.x, y=at.y, z=CAMERA_HEIGHT_MM, size_x=max(2, size // 3), size_y=max(2, size // 3)
        )
    return tuple(placed)
