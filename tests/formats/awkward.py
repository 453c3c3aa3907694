"""A project with names that RAPID, spreadsheets and browsers would each like to take for something else."""

from tests.builders import part, press, project_of, station, sub

NAMES = ['Lock "övre" 2', "MOD", "1st", "部品", "=1+1", "two\nlines", "x" * 59 + "a", "x" * 59 + "b", "<script>"]


def awkward_project():
    trays = [
        station(f"tray{number}", 230 + number // 3 * 90, 180 + number % 3 * 90, name=name, size_x=60, size_y=60)
        for number, name in enumerate(NAMES)
    ]
    parts = [
        part(f"p{number}", name=name, steps=[press(f"press{number}", name=name)]) for number, name in enumerate(NAMES)
    ]
    stations = [*trays, station("fixture1", 320, 0, name="C:\\jig ! 1"), station("output", 480, 0, name="'=2")]
    product = sub("box", *(each.id for each in parts))
    return project_of(stations, *parts, product).changed(name="<script>\nENDMODULE")
