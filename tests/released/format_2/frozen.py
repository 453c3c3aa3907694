"""Files as the release with project format 2 (commit a194dbe) wrote or read them. They are never rewritten.

These tests pin what was promised, through the commands and the public API: no wording, and no time or waypoint of a
motion. One that fails shows a broken promise: mend the product, and leave the test and its sample alone.

| sample | shows |
| --- | --- |
| `box` | a cup, a camera, a press, a turned fixture and an obstacle. The programs, the motion and the log are its |
| `process` | a supporting hand, tool changes, pockets, a machine, parking, a cure, and a link with both limits |
| `in-the-air` | a product that is built in the hand |
| `box-taught` | `box` after `teach` has read `taught/`, whose modules were edited as on a pendant, not on a real one |

Each project stores a `cycle` plan, and but for `box-taught` was saved from its namesake in `typed/`.
"""

import json
import re
from pathlib import Path

from tests.released import frozen
from tests.released.internals import main

SAMPLES = frozen.SAMPLES / "format-2"
CELLS = ["box", "process", "in-the-air"]
TASKS = {"left": "T_ROB_L", "right": "T_ROB_R"}


def run(line):
    """The exit status of a command."""
    return main(line.split())


def read(path):
    return json.loads(Path(path).read_text("utf-8"))


def write(path, data):
    Path(path).write_text(json.dumps(data), "utf-8")
    return Path(path)


def sequence(plan):
    """Each arm's tasks and stations. Where an arm rests is a matter of the motion."""
    return {
        arm: [(visit["task"], visit["station"]) for visit in visits if visit["task"] != "home"]
        for arm, visits in plan["arms"].items()
    }


def modules(folder):
    """By arm, the text of each module that a controller would load from an export."""
    found = {}
    for arm, task in TASKS.items():
        names = re.findall(r"<Module>(.*)</Module>", (Path(folder) / task / f"{task}.pgf").read_text("latin-1"))
        found[arm] = [(Path(folder) / task / name).read_text("latin-1") for name in names]
    return found


def code(folder):
    return "\n".join(text for texts in modules(folder).values() for text in texts)
