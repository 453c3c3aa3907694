"""Plan format 2, which holds the motion."""

import json
from random import Random

import pytest

from frida_studio import InputError, check
from frida_studio.formats.plan_file import read_plan, write_plan
from frida_studio.formats.project_file import Work, read_work, write_work
from tests.judged import stored
from tests.samples import FOLDER
from tests.small_cells import planned

SAMPLE_PROJECT, SAMPLE = FOLDER / "version3-for-plan.frida", FOLDER / "version2-plan.json"
DAMAGE = [None, "", "home", "work", -1, 0, 1, 0.5, 700, 10**9, 1e308, [], {}, [0], True]


@pytest.mark.parametrize("name", ["shared", "tooled"])
def test_a_motion_outlasts_saving(compiled, tmp_path, name):
    project, plan = planned(name)
    write_plan(tmp_path / "plan.json", plan)
    write_work(tmp_path / "work.frida", Work(project, plan))
    assert read_plan(tmp_path / "plan.json") == read_work(tmp_path / "work.frida").plan == plan
    assert check(project, tmp_path / "plan.json") == []


def test_a_plan_of_version_2_opens_whole_and_still_holds():
    assert stored(plan := read_plan(SAMPLE)) == json.loads(SAMPLE.read_bytes())
    assert plan.motion.interlocks and check(read_work(SAMPLE_PROJECT).project, plan) == []


def _places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from _places(value)


def test_a_damaged_motion_is_refused_in_words(tmp_path):
    project, random, seen = read_work(SAMPLE_PROJECT).project, Random(0), set()
    for _ in range(150):
        data = json.loads(SAMPLE.read_bytes())
        holder, key = random.choice(
            list(_places(data["motion"][random.choice(["homes", *["paths"] * 3, "interlocks", "grasps", "pockets"])]))
        )
        if random.random() < 0.2:
            del holder[key]
        else:
            holder[key] = random.choice(DAMAGE)
        (path := tmp_path / "plan.json").write_text(json.dumps(data))
        try:
            seen.add("faults" if check(project, path) else "harmless")
        except InputError as error:
            assert "plan.json" in str(error) and "motion" in str(error)
            seen.add("unreadable")
    assert seen >= {"faults", "unreadable"}
