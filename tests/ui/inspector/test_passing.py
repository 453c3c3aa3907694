from frida_studio.model import Grip, Side
from tests.passing import across, meeting
from tests.ui.inspector.test_handling import in_sight, opened, press


def test_she_adds_a_hand_over_and_sets_the_takers_grip(she):
    opened(she, ["bar"], across(meeting()))
    press(she, "Add hand-over")
    assert {"let go", "take over"} <= in_sight(she) and "taken" not in in_sight(she)
    she.tick("taker's grip")
    she.pick(she.shown("taken"), "From its +x side")
    (step,) = she.project.assembly.nodes["bar"].hand_overs
    assert step.grip == Grip(side=Side.PLUS_X)


def test_she_makes_a_tray_a_stack(she):
    opened(she, ["tray"], across())
    assert "pitch" not in in_sight(she)
    she.type_into(she.field("Layers"), "4")
    she.type_into(she.shown("pitch"), "32")
    tray = she.project.cell.by_id["tray"]
    assert (tray.layers, tray.layer_pitch) == (4, 32)
