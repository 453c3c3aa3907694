import re
from itertools import pairwise

from frida_studio import api
from frida_studio.formats.report import write_report
from frida_studio.formats.table_drawing import figure, spread, table_drawing
from frida_studio.model import Obstacle
from frida_studio.model.edits.cell import with_stations
from tests.builders import two_sided
from tests.formats.rapid.cell import first_plan


def rows_of(page):
    tables = "".join(re.findall(r'<table class="positions">(.*?)</table>', page, re.DOTALL))
    rows = (re.findall(r"<td[^>]*>(.*?)</td>", row, re.DOTALL) for row in tables.split("</tr>"))
    return {row[1]: [" ".join(cell.split()) for cell in row] for row in rows if row}


def test_the_report_gives_every_position_in_the_drawing_and_in_the_list(tmp_path):
    project = two_sided()
    tray = project.cell.by_id["tray1"].changed(
        name="Screws", z=25.5, surface_below=10, size_x=60, size_y=90, rows=2, columns=4, rotation=30, tilt_y=-15
    )
    beam = Obstacle(id="beam", name="<Beam>", x=700, y=-720.5, size_y=200, rotation=90, underside=300, height=340)
    project = with_stations(project, tray.changed(layers=3, layer_pitch=12.5))
    project = project.changed(cell=project.cell.changed(obstacles=[beam], table_height=-80))
    write_report(tmp_path / "report.html", project, first_plan(project))
    page = (tmp_path / "report.html").read_text("utf-8")
    rows, last = rows_of(page), str(len(project.cell.things))
    assert rows["Screws"][2:4] == [figure(tray.x), figure(tray.y)]
    assert rows["Screws"][4:10] == ["25.5", "95.5", "60 × 90", "30", "0, −15", "2 × 4, pitch 30 × 22.5"]
    assert "A stack of 3 layers, 12.5 apart" in rows["Screws"][10]
    assert rows["&lt;Beam&gt;"] == [last, "&lt;Beam&gt;", "700", "−720.5", "40 × 200", "90", "300", "340"]
    for axis, edges in (("x", (-250, 650)), ("y", (-650, 650))):
        wanted = {0, *edges, *(getattr(thing, axis) for thing in project.cell.things.values())}
        assert re.findall(rf'<text class="{axis}"[^>]*>(.*?)<', page) == [figure(each) for each in sorted(wanted)]
    assert table_drawing(project).bounds[1:] == (-740.5, 800, 650)


def test_crowded_figures_move_apart_and_the_others_stay():
    assert spread([-100, 0, 1, 2, 50], 10) == [-100, -9, 1, 11, 50]
    assert all(after - before >= 10 - 1e-9 for before, after in pairwise(spread([0, 11, 22, 23, 24, 25, 40], 10)))


def test_schematic_positions_get_no_dimensions():
    assert table_drawing(api.load("example:estop")) is None
