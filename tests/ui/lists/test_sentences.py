import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QStyledItemDelegate

from frida_studio.ui.lists.sentences import Sentences
from frida_studio.ui.widgets.theme import Theme, apply_theme


class Roomy(QStyledItemDelegate):
    def sizeHint(self, option, index):
        return super().sizeHint(option, index) + QSize(0, 60)


def dark_pixels(sentences, width):
    sentences.resize(width, 200)
    sentences.doItemsLayout()
    image = sentences.grab().toImage()
    return int((np.frombuffer(image.constBits(), np.uint8)[2::4] < 100).sum())


def test_no_width_cuts_off_the_last_line_of_a_sentence(qtbot):
    apply_theme(Theme.LIGHT)
    usual, roomy = Sentences(None), Sentences(None)
    roomy.setItemDelegate(Roomy(roomy))
    for each in (usual, roomy):
        qtbot.addWidget(each)
        each.add("The right arm does not reach Output 1 with the gripper: Post 1 is in the way.", (), "warning")
        each.show()
    assert [width for width in range(180, 360) if abs(dark_pixels(usual, width) - dark_pixels(roomy, width)) > 10] == []
