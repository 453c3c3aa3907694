"""The colours of chart and cell, in the window and the report. Tasks take Okabe and Ito's colour-blind-safe set."""

from frida_studio.model import Arm, StationKind
from frida_studio.planning.analysis.gantt.bars import BarKind

ARM_COLOURS = {Arm.LEFT: "#E69F00", Arm.RIGHT: "#8C7AE6"}
DANGER = "#E5161C"
OBSTACLE_COLOUR = "#8A7F73"
LINK_COLOUR = "#C2571A"

BAR_COLOURS = {
    BarKind.PICK: "#56B4E9",
    BarKind.PHOTO: "#F0E442",
    BarKind.PROCESS: "#CC79A7",
    BarKind.PLACE: "#0072B2",
    BarKind.FIXTURE_STEP: "#009E73",
    BarKind.HOLD: "#B8A46A",
    BarKind.CHANGE: "#7A5C3E",
    BarKind.TRAVEL: "#8E98A4",
    BarKind.WAIT: "#8E98A4",
    BarKind.HELD: "#B9C7D6",
    BarKind.RUN: "#E8875A",
    BarKind.CURE: "#E6C3D8",
    BarKind.LIMIT: LINK_COLOUR,
    BarKind.LEFT_WINDOW: ARM_COLOURS[Arm.LEFT],
    BarKind.RIGHT_WINDOW: ARM_COLOURS[Arm.RIGHT],
    BarKind.COLLISION: DANGER,
}

BAR_EXTENTS = dict.fromkeys(BarKind, (0.1, 0.9)) | {
    BarKind.TRAVEL: (0.4, 0.6),
    BarKind.WAIT: (0.18, 0.82),
    BarKind.LEFT_WINDOW: (0.04, 0.48),
    BarKind.RIGHT_WINDOW: (0.52, 0.96),
    BarKind.COLLISION: (-1.0, 2.0),
}
"""Each kind of bar's top and bottom, as shares of the lane's height. A collision spans both arms."""

STATION_COLOURS = {
    StationKind.TRAY: BAR_COLOURS[BarKind.PICK],
    StationKind.CAMERA: BAR_COLOURS[BarKind.PHOTO],
    StationKind.FIXTURE: BAR_COLOURS[BarKind.FIXTURE_STEP],
    StationKind.TOOL: BAR_COLOURS[BarKind.PROCESS],
    StationKind.OUTPUT: BAR_COLOURS[BarKind.HELD],
    StationKind.PARKING: "#A9C97E",
    StationKind.MACHINE: BAR_COLOURS[BarKind.RUN],
    StationKind.MEETING: BAR_COLOURS[BarKind.HOLD],
    StationKind.RACK: BAR_COLOURS[BarKind.CHANGE],
}


PRODUCT_COLOURS = ("#9BD93C", "#E0409A", "#6A2BE8", "#F5C518", "#20C9D8", "#7A4A1E")
"""Those that are least like a task's come first."""


def product_colour(number: int) -> str:
    """The colour of the stripe on the bars of one of several products in work."""
    return PRODUCT_COLOURS[number % len(PRODUCT_COLOURS)]


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return "#14181D" if 0.299 * red + 0.587 * green + 0.114 * blue > 128 else "#FFFFFF"
