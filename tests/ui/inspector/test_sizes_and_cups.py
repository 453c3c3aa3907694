from PySide6.QtTest import QTest

from tests.ui.engineer import LEFT


def test_the_product_grows_with_its_part_until_she_types_its_size(she):
    she.press("Part")
    she.type_into(she.field("Size, mm"), "90")
    she.document.select(["sub1"])
    assert she.field("Size, mm").value() == 90 and she.field("follows").isChecked()
    she.type_into(she.field("Size, mm"), "50")
    assert not she.field("follows").isChecked()
    assert any("Product is 50 × 20 × 10 mm, which is smaller than its part" in line for line in she.problems())
    she.tick("follows")
    assert she.field("Size, mm").value() == 90 and not any("smaller" in line for line in she.problems())


def test_she_can_remove_the_photograph_of_a_cup(she):
    she.press("Part")
    she.pick(she.field("Tool"), "Suction")
    assert any("no camera" in line for line in she.problems())
    QTest.mouseClick(she.field("Photograph", number=1), LEFT)
    part = she.project.assembly.nodes["part1"]
    assert (part.tool, part.steps) == ("suction", ()) and not any("camera" in line for line in she.problems())
