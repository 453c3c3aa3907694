from frida_studio.model import Arm


def pick_ms(she):
    estimates = she.project.assembly.nodes["part1"].pick.estimate_ms
    return estimates.left, estimates.right


def test_a_duration_goes_for_both_arms_until_she_unlinks_them(she):
    she.press("Part")
    she.type_into(she.field("Pick", number=1), "9")
    assert pick_ms(she) == (9000, 9000) and she.field("Link the durations").isChecked()
    she.field("Link the durations").click()
    she.document.select(())
    she.qtbot.wait(1)
    she.document.select(["part1"])
    for typed in (4, 9, 5):
        she.type_into(she.field("Pick"), str(typed))
        assert pick_ms(she) == (1000 * typed, 9000) and not she.field("Link the durations").isChecked()
    she.field("Link the durations").click()
    assert pick_ms(she) == (5000, 5000)
    she.keys("Ctrl+Z")
    assert pick_ms(she) == (5000, 9000) and not she.field("Link the durations").isChecked()


def test_one_arms_measurement_becomes_the_estimate_of_a_linked_other(she):
    she.press("Part")
    she.document.unlinked.add("part1.place")
    she.window.bring_up("Times")
    model = she.window.times.model
    for row in (0, 1):
        model.setData(model.index(row, 0), "9")
    part = she.project.assembly.nodes["part1"]
    assert [part.pick.duration_ms(arm) for arm in Arm] == [9000, 9000] and part.pick.measured_ms.right is None
    assert [part.place.duration_ms(arm) for arm in Arm] == [9000, 5100]
