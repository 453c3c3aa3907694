"""What a project says of the cell's solids, the hands and the parts, as frames and bodies."""

import numpy as np

from tests.judge.arms import TOOL_POINTS, shifted
from tests.judge.bodies import block, mesh_body, pose, tcp_of, tool_bodies

SIDES = {"above": (0, 0, 1), "+x": (1, 0, 0), "-x": (-1, 0, 0), "+y": (0, 1, 0), "-y": (0, -1, 0)}
IN_THE_AIR = ("camera", "meeting")
DEEPEST_GRIP_MM = 20
CUP_RADIUS_MM, CUP_LENGTH_MM = 10, 20
SKIN_MM = 0.1
"""Parts that only lie against each other do not touch."""


def station_frame(station, arm):
    """Where this arm has been taught it."""
    offset = station.offsets[arm]
    x, y, z, *angles = (
        getattr(station, name) + getattr(offset, name, 0) for name in ("x", "y", "z", "rotation", "tilt_y", "tilt_x")
    )
    return pose((x, y, z), *angles)


def pocket_frame(station, number):
    """A tray's layers count from the top, and an output's from the bottom."""
    layer, number = divmod(number, station.rows * station.columns)
    row, column = divmod(number, station.columns)
    return shifted(
        station.size_x * ((row + 0.5) / station.rows - 0.5),
        station.size_y * ((column + 0.5) / station.columns - 0.5),
        station.layer_pitch * (station.layers - 1 - layer if station.kind == "tray" else layer),
    )


def fixed_bodies(cell, arm):
    """Each with the id of the station that it is, if any."""
    table = cell.table_height
    found = [(block("the table", (-2e3, -2e3, table - 500), (2e3, 2e3, table)), None)]
    found.append((mesh_body("body")._replace(name="the body"), None))
    for each in cell.obstacles:
        x, y = each.size_x / 2, each.size_y / 2
        box = block(each.name, (-x, -y, each.underside), (x, y, each.height))
        found.append((box.within(pose((each.x, each.y, table), each.rotation)), None))
    for each in cell.stations:
        frame, x, y = station_frame(each, arm), each.size_x / 2, each.size_y / 2
        if each.kind not in IN_THE_AIR and frame[2, 3] - each.surface_below > table:
            box = block(each.name, (-x, -y, table - frame[2, 3]), (x, y, -each.surface_below))
            found.append((box.within(frame), each.id))
    return found


def tool_named(robot, arm, name):
    words = name.casefold().split()
    return next((tool for tool in robot.tools if tool.name.casefold().split() == words), robot[arm].fingers)


def tcps(robot, arm, tool):
    """By holder, in the flange's frame. A cup's turn about its axis is arbitrary."""
    setup = robot[arm]
    cups = [("cup_1", 90), ("cup_2", -90)][: setup.cups]
    found = {cup: pose(TOOL_POINTS[cup], y=tilt) @ shifted(0, 0, setup.cup_stem) for cup, tilt in cups}
    return found | {"fingers": tcp_of(tool_named(robot, arm, tool))}


def hand_bodies(robot, arm, tools):
    """The links, the hand, its cups, and these tools."""
    found = [mesh_body(name) for name in (*(f"link_{number}" for number in range(1, 8)), "hand")]
    found += [each for name in dict.fromkeys(tools) for each in tool_bodies(tool_named(robot, arm, name))]
    least, greatest = (-CUP_RADIUS_MM, -CUP_RADIUS_MM, -CUP_LENGTH_MM - robot[arm].cup_stem), (*[CUP_RADIUS_MM] * 2, 0)
    cups = ((cup, frame) for cup, frame in tcps(robot, arm, "").items() if cup != "fingers")
    return found + [block(cup, least, greatest, is_round=True, holder=cup).within(frame) for cup, frame in cups]


def gripped_node(assembly, node):
    """What is built in the hand stays in the grip of its first child."""
    in_hand = getattr(node, "built", "") == "hand"
    return gripped_node(assembly, assembly.nodes[node.children[0]]) if in_hand else node


def extent(node, tool):
    """Its least and greatest corner, from its top for a cup, and otherwise from where fingers from above hold it."""
    length, width, height = node.size
    top = 0 if tool == "suction" else min(height / 2, DEEPEST_GRIP_MM)
    return np.array([-length / 2, -width / 2, top - height]), np.array([length / 2, width / 2, top])


def part_body(node, tool, copy):
    least, greatest = extent(node, tool)
    return block(node.name, least + SKIN_MM, greatest - SKIN_MM, node.symmetry == "round", part=(node.id, copy))


def place_of(node, copy):
    """Within its parent. Copies count from 1."""
    return pose((*node.positions[copy - 1 :], (0, 0, 0))[0], (*node.turns[copy - 1 :], 0)[0])


def grip_point(node):
    side, (least, greatest) = np.array(SIDES[node.grip.side]), extent(node, node.tool)
    to_face = np.abs(side) @ greatest
    if side[2]:
        return np.array(node.grip.offset)
    if node.tool == "suction":
        return (least + greatest) / 2 + to_face * side + node.grip.offset
    return max(0, to_face - DEEPEST_GRIP_MM) * side + node.grip.offset
