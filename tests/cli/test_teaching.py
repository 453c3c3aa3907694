"""From an export to the robot and back, and on to the next plan."""

import json
import shutil

import pytest

from frida_studio import check
from frida_studio.cli import main
from frida_studio.formats.plan_file import read_plan, write_plan
from frida_studio.formats.project_file import Work, read_work, write_work
from frida_studio.model import Arm
from tests.builders import on_real_arms, two_sided
from tests.formats.rapid.cell import first_plan
from tests.formats.rapid.real_arms.cell import FlyingCell
from tests.released.frozen import SAMPLES
from tests.teaching import pose, site, teach_station, teach_target, with_product_by

QUICK = "--workers 1 --work-limit 0.05"
EXPORT = "export cell.frida --format rapid --output rapid"
TEACH = "teach cell.frida --rapid rapid --output taught.frida"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, compiled):
    """Gives the exit status and all that was printed."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), "".join(capsys.readouterr()))


@pytest.fixture(scope="module")
def real():
    project = on_real_arms(two_sided())
    project = project.changed(settings=project.settings.changed(work_limit=1))
    return Work(project, first_plan(project))


@pytest.fixture
def rapid(run, real, tmp_path):
    write_work(tmp_path / "cell.frida", real)
    assert run(EXPORT)[0] == 0
    return tmp_path / "rapid"


@pytest.fixture
def swept(run, tmp_path):
    shutil.copy(SAMPLES / "swept.frida", tmp_path / "cell.frida")
    assert run(EXPORT)[0] == 0
    return read_work(tmp_path / "cell.frida")


def test_export_and_teach_change_nothing(run, rapid, tmp_path):
    status, said = run(TEACH)
    assert (status, said.splitlines()[0]) == (0, "Read 6 work objects: nothing has moved.")
    assert len(said.splitlines()) == 3
    assert (tmp_path / "taught.frida").read_bytes() == (tmp_path / "cell.frida").read_bytes()


def test_export_and_teach_change_nothing_in_an_older_mode(run, swept, tmp_path):
    assert run(TEACH)[0] == 0
    assert read_work(tmp_path / "taught.frida") == swept


def test_a_station_taught_8_mm_off_is_found_and_the_plan_checked_anew(run, real, rapid, tmp_path):
    for arm in Arm:
        teach_station(rapid, arm, "fixture1", pose(328))
    status, said = run(TEACH)
    assert status == 0 and "timed anew and is valid" in said
    assert ["Fixture", "1", "right", "8.00", "+8.00", "0", "0", "0", "0"] in [
        line.split() for line in said.splitlines()
    ]
    taught = read_work(tmp_path / "taught.frida")
    assert taught.project.positions == real.project.positions | {"fixture1": (328, 0)}
    assert taught.project.settings.keep_trays_and_arms
    assert check(taught.project, real.plan) != [] == check(taught.project, taught.plan)
    for arm in Arm:
        stops = [[each for each in work.plan.sequence()[arm] if each.task != "home"] for work in (real, taught)]
        assert stops[0] == stops[1]


def programs(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.name != "FridaSite.new.txt"}


def test_no_program_is_written_over_taught_values_until_they_are_read_in(run, rapid):
    teach_station(rapid, Arm.LEFT, "fixture1", pose(320, 0.5, -1), pose(x=1, turn=0.3))
    before = programs(rapid)
    status, said = run(f"{EXPORT} --products 7")
    assert status == 1 and "wobjFrida_fixture1_L (Fixture 1, 1.5 mm and 0.30°)" in said
    assert programs(rapid) == before
    assert run(TEACH)[0] == run(EXPORT.replace("cell", "taught"))[0] == 0
    changed = {path.name for path, content in programs(rapid).items() if content != before.get(path)}
    assert "FridaData.mod" in changed and "[[321,0.5,-1]," in site(rapid, Arm.LEFT).read_text()

    assert "nothing has moved" in run(TEACH.replace("cell", "taught"))[1]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[[330,360,0],[1,0,0,0]]", pose(330, 360, tilt=1.5), "wobjFrida_tray1_L (Tray 1, 1.5°)"),
        ("[[330,360,0]", "[[330,360,zTable]", "not names or expressions"),
        ("ENDMODULE", "", "cut off"),
    ],
    ids=["tilted", "expression", "cut off"],
)
def test_no_program_is_written_beside_a_site_module_that_would_not_serve(run, rapid, old, new, said):
    path = site(rapid, Arm.LEFT)
    path.write_text(path.read_text().replace(old, new))
    before = programs(rapid)
    status, printed = run(f"{EXPORT} --products 7")
    assert (status, programs(rapid)) == (1, before) and said in printed
    assert "wobjFrida_tray1_L" in path.with_name("FridaSite.new.txt").read_text()


def test_a_released_site_module_outlasts_an_export_for_real_arms_and_is_read_in(run, tmp_path):
    shutil.copytree(SAMPLES / "taught", tmp_path / "rapid")
    project = on_real_arms(read_work(SAMPLES / "swept.frida").project).changed(surveys=())
    write_work(tmp_path / "cell.frida", Work(project, first_plan(project)))
    before = programs(tmp_path / "rapid")
    status, said = run(EXPORT)
    assert (status, programs(tmp_path / "rapid")) == (1, before) and "has a target for each task" in said
    assert run(TEACH)[0] == run("export taught.frida --format rapid --output new")[0] == 0
    new = site(tmp_path / "new", Arm.RIGHT).read_text("latin-1")
    assert "[[330,-360,3.42]," in new and "(num seconds)\n        ! Luft på, sedan vänta." in new


def test_a_routine_of_the_top_view_arrives_in_another_folder(run, swept, tmp_path):
    status, said = run(f"teach cell.frida --rapid {shutil.copytree(SAMPLES / 'taught', 'robot')} --output cell.frida")
    assert status == 0 and "Not kept" not in said and "only FridaSite holds tool data" in said
    assert [each.name[:3] for each in read_work(tmp_path / "cell.frida").project.rapid.own_code] == ["Do_", "Do_"]
    assert run(EXPORT)[0] == 0 and "Luft på, sedan vänta." in site(tmp_path / "rapid", Arm.LEFT).read_text("latin-1")


def test_a_plan_that_still_holds_stays_but_loses_its_proof(run, tmp_path):
    work = read_work(SAMPLES / "zones.frida")
    write_work(tmp_path / "cell.frida", work)
    assert run(EXPORT)[0] == 0
    for arm in Arm:
        path = site(tmp_path / "rapid", arm)
        path.write_text(path.read_text().replace('"",[[0,0,0]', '"",[[0,0,5]'))
    status, said = run(TEACH)
    assert status == 0 and "checked anew and is valid" in said
    plan = read_work(tmp_path / "taught.frida").plan
    assert plan.arms == work.plan.arms and plan.fingerprint != work.plan.fingerprint and plan.status == "feasible"


def test_a_station_taught_out_of_reach_is_saved_and_is_no_success(run, rapid, tmp_path):
    for arm in Arm:
        teach_station(rapid, arm, "output", pose(900))
    status, said = run(TEACH)
    assert status == 1 and "cannot be planned" in said
    assert read_work(tmp_path / "taught.frida").project.positions["output"] == (900, 0)


def test_what_cannot_be_read_writes_nothing(run, rapid, tmp_path):
    teach_station(rapid, Arm.LEFT, "tray1", pose(330, 360, tilt=60))
    status, said = run(TEACH)
    assert status == 2 and "tilted by 60.0°" in said and not (tmp_path / "taught.frida").exists()


def test_a_project_without_a_plan_has_the_exported_one_checked(run, swept, tmp_path):
    write_work(tmp_path / "cell.frida", Work(swept.project))
    teach_target(tmp_path / "rapid", Arm.LEFT, "pAt_PickM3_Tray1", 330, 331, 0)
    assert run(TEACH)[0] == 0
    taught = read_work(tmp_path / "taught.frida")
    assert check(taught.project, taught.plan) == []
    assert read_plan(tmp_path / "taught.exported.json") == swept.plan
    (tmp_path / "cell.exported.json").unlink()
    assert "no plan to check" in run(TEACH)[1]
    write_plan(tmp_path / "plan.json", swept.plan)
    assert "timed anew and is valid" in run(f"{TEACH} --plan plan.json")[1]


def test_a_solve_says_what_has_changed_since_the_last_export(run, swept, tmp_path):
    write_work(tmp_path / "cell.frida", Work(with_product_by(swept.project, Arm.RIGHT)))
    status, said = run(f"solve cell.frida {QUICK}")
    assert status == 0 and "Changed for the operator since the last export:\n- The right arm takes over Box" in said
    (tmp_path / "cell.exported.json").write_text("{")
    status, said = run(f"solve cell.frida {QUICK}")
    assert status == 0 and "What was last exported is not known" in said


def test_keeping_gives_a_plan_of_the_project_with_the_same_trays_and_arms(run, tmp_path):
    shutil.copy(SAMPLES / "frida-plan.json", tmp_path / "old.json")
    status, said = run(f"solve example:frida --keep old.json {QUICK} --seed 3 --output new.json")
    assert status == 0 and "Trays, fixtures, output and arms are as in the kept plan." in said
    old, new = (json.loads((tmp_path / name).read_text()) for name in ("old.json", "new.json"))
    for arm in Arm:
        picks = [
            {(each["task"], each["station"]) for each in plan["arms"][arm] if "pick" in each["task"]}
            for plan in (old, new)
        ]
        assert picks[0] == picks[1] != set()
    assert new["fingerprint"] == old["fingerprint"] and run("check example:frida --plan new.json")[0] == 0
    assert run("solve example:frida --keep absent.json")[0] == 2


def test_the_old_program_refuses_taught_stations_and_the_next_export_runs_with_them(
    run, real, rapid, tmp_path, irb14000
):
    def faults(work):
        modules = {arm: [path.read_text() for path in site(rapid, arm).parent.glob("*.mod")] for arm in Arm}
        return FlyingCell(work.project, work.plan).load(seed=0, products=2, modules=modules).run().faults()

    teach_station(rapid, Arm.LEFT, "fixture1", pose(328, 0.4, -0.7, turn=1))
    teach_station(rapid, Arm.RIGHT, "fixture1", pose(300, 0, 0, turn=90), pose(0, -27, 0.5, turn=-88))
    assert "beyond its tolerance" in str(faults(real))
    assert run(TEACH)[0] == run(EXPORT.replace("cell", "taught"))[0] == 0
    assert faults(read_work(tmp_path / "taught.frida")) == []


def test_the_faults_that_are_counted_are_listed(run, real, rapid, tmp_path):
    for arm in Arm:
        teach_station(rapid, arm, "fixture1", pose(328))
    said = run(TEACH)[1]
    faults = check(read_work(tmp_path / "taught.frida").project, real.plan)
    assert faults and [line[2:] for line in said.splitlines() if line.startswith("- ")] == faults
