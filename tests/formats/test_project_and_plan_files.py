import json
from random import Random

import pytest

from frida_studio import InputError, check
from frida_studio.formats import json_file
from frida_studio.formats.plan_file import read_plan, write_plan
from frida_studio.formats.project_file import read_work, write_work
from frida_studio.formats.text import MAX_FILE_BYTES
from frida_studio.planning.compiling.fingerprint import fingerprint
from tests.samples import FOLDER, PLAN, PROJECT, VERSION_2, edited


def places(value):
    """Each value in a JSON document, as its container and its key there."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def holds(new, old):
    """Later versions may add fields."""
    if isinstance(old, dict):
        return all(key == "version" or holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return all(holds(*pair) for pair in zip(new, old, strict=True))
    return new == old


@pytest.mark.parametrize(("sample", "read", "write"), [(PROJECT, read_work, write_work), (PLAN, read_plan, write_plan)])
def test_a_file_of_version_1_opens_whole(tmp_path, sample, read, write):
    write(tmp_path / "again", read(sample))
    assert holds(json.loads((tmp_path / "again").read_bytes()), json.loads(sample.read_bytes()))


def test_the_plans_of_version_1_are_still_current_and_valid():
    work = read_work(PROJECT)
    assert work.plan == read_plan(PLAN)
    assert work.reference.label == "Before"
    for plan in (work.plan, work.reference.plan):
        assert plan.fingerprint == fingerprint(work.project)
        assert check(work.project, plan) == []


@pytest.mark.parametrize("sample", VERSION_2, ids=lambda sample: sample.stem)
def test_a_project_of_version_2_opens_whole_and_its_plan_still_holds(tmp_path, sample):
    write_work(tmp_path / "again", work := read_work(sample))
    assert holds(json.loads((tmp_path / "again").read_bytes()), json.loads(sample.read_bytes()))
    assert work.plan.fingerprint == fingerprint(work.project) and check(work.project, work.plan) == []


def test_a_project_of_version_3_opens_whole(tmp_path):
    write_work(tmp_path / "again", work := read_work(sample := FOLDER / "version3.frida"))
    assert holds(json.loads((tmp_path / "again").read_bytes()), json.loads(sample.read_bytes()))
    box, board = (work.project.assembly.nodes[id] for id in ("box", "board"))
    assert (box.size, box.size_follows_parts, board.tool, board.steps) == ((60, 40, 25), True, "suction", ())


def test_an_older_product_without_a_size_keeps_the_default_around_a_larger_part(tmp_path):
    path = edited(PROJECT, tmp_path, '"quantity": 2', '"quantity": 2, "size": [90, 60, 30]')
    assert {sub.size for sub in read_work(path).project.assembly.sub_assemblies} == {(20, 20, 10)}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_ordinary_variants_read_the_same(tmp_path, encoding, line_end):
    path = tmp_path / "min cell é.frida"
    path.write_bytes(PROJECT.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert read_work(path) == read_work(PROJECT)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"version": 1', '"version": 99, "novelty": 0', "saved by a newer FRIDA Studio"),
        ('"version": 1', '"version": true', "at version: a whole number"),
        ('"version": 1', '"version": 1, "version": 1', "'version' is given twice"),
        ("frida-project", "frida-plan", "not a frida-project file (it is 'frida-plan')"),
        ('"quantity"', '"quantty"', "at project.assembly.parts[0].quantty: there is no such field"),
        ('"quantity": 2', '"quantity": "2"', "parts[0].quantity: the value should be a valid integer, not '2'"),
        ('"quantity": 2', '"quantity": 1000', "1001 parts, and the limit is 1000"),
        ('"quantity": 2', '"quantity": ' + "9" * 5000, "thousands of digits"),
        ('"x": 330.0', '"x": NaN', "at project.cell.stations[0].x"),
        ('"left": 2700', '"left": -5', "pick.estimate_ms.left: the value should be greater than or equal to 1"),
        ('"over": "tray2"', '"over": "tray9"', "'tray9', which is no tray"),
        ('["screw", "lid"]', '["screw", "lid", "box"]', "a part of itself"),
        ("Version 1", r"a\ud800", r"line 5: \ud800 is only half of a character"),
        ("Version 1", r"a\\ud800\uDC00", r"line 5: \uDC00 is only half of a character"),
        ("Version 1", "a" * 201, "at project.name: it should have at most 200 characters"),
        ('"notes"', f'"{"n" * 101}"', "is over 100 characters long"),
        ('"surveys": [', '"surveys": [' + "0," * 5000, "at project.surveys[0]: a group of fields"),
        ('"surveys": [', '"surveys": [' + "0," * 150_000, "limit of 150,000 values"),
        ('"surveys": [', '"surveys": [' + "{}," * 50_000, "limit of 50,000 groups"),
        ('"surveys": [', '"surveys": ' + "[" * 100_000, "nested far deeper"),
    ],
    ids=lambda text: text[:24],
)
def test_a_faulty_project_is_refused_with_file_place_and_cause(tmp_path, old, new, complaint):
    path = edited(PROJECT, tmp_path, old, new)
    with pytest.raises(InputError) as refusal:
        read_work(path)
    assert str(refusal.value).startswith(str(path))
    assert complaint in str(refusal.value)


def test_an_escaped_pair_and_an_escaped_backslash_are_text(tmp_path):
    path = edited(PROJECT, tmp_path, "Version 1", r"\ud83d\ude00 \\ud800")
    assert read_work(path).project.name == "😀 \\ud800"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (PLAN.read_bytes()[:200], "line .*cut off"),
        ("{}".encode("utf-16")[:-1], "byte .*cut off"),
        (b"PK\3\4\0\0\0\0\x08\0\0\0\0\0", "not a text file|not UTF"),
        (b"[]", "not a frida-plan file"),
        (PLAN.read_bytes().replace(b'"version": 1', b'"version": 3'), "newer"),
        (PLAN.read_bytes().replace(b'"start_ms"', b'"start"', 1), r"arms.left\[0\].start_ms: this field is missing"),
    ],
    ids=range(8),
)
def test_a_faulty_plan_is_refused(tmp_path, content, complaint):
    (tmp_path / "plan.json").write_bytes(content)
    with pytest.raises(InputError, match=f"plan.json.*({complaint})"):
        read_plan(tmp_path / "plan.json")


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    (tmp_path / "big.frida").write_bytes(b" " * (MAX_FILE_BYTES + 1))
    with pytest.raises(InputError, match="limit of 16 MB"):
        read_work(tmp_path / "big.frida")


def test_what_could_not_be_read_back_is_not_written(tmp_path, monkeypatch):
    work = read_work(PROJECT)
    monkeypatch.setattr(json_file, "MAX_VALUES", 10)
    with pytest.raises(InputError, match="not written"):
        write_work(tmp_path / "cell.frida", work)
    assert not list(tmp_path.iterdir())


def test_any_mistyped_value_is_refused_or_can_be_checked_and_saved(tmp_path):
    random, path, refused = Random(1), tmp_path / "cell.frida", 0
    for _ in range(400):
        data = json.loads(PROJECT.read_bytes())
        container, key = random.choice(list(places(data)))
        container[key] = random.choice([None, True, -1, 0, 1, 10**30, 1.5, float("inf"), "", "tray1", "home", [], {}])
        path.write_text(json.dumps(data))
        try:
            work = read_work(path)
        except InputError as error:
            assert str(error).startswith(str(path))
            refused += 1
            continue
        if work.plan:
            check(work.project, work.plan)
        write_work(path, work)
        assert read_work(path) == work
    assert 200 < refused < 400
