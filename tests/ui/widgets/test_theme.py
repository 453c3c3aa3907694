from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from frida_studio.ui.widgets.theme import Theme, apply_theme


def test_an_empty_tick_box_stands_out_in_both_themes(she):
    pane = QWidget(she.window)
    pane.setAutoFillBackground(True)
    QHBoxLayout(pane).addWidget(QCheckBox())
    for theme in (Theme.DARK, Theme.LIGHT):
        apply_theme(theme)
        she.qtbot.wait(1)
        image = pane.grab().toImage()
        shades = [image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())]
        assert max(abs(shade - shades[0]) for shade in shades) > 40
