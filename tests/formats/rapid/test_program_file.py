"""What is hers in the folder of an export outlasts the next."""

from xml.etree import ElementTree

import pytest

from frida_studio.errors import InputError
from frida_studio.formats.project_file import read_work
from frida_studio.formats.rapid import prepare_export
from tests.formats.rapid.cell import with_rapid
from tests.released.frozen import SAMPLES

WORK = read_work(SAMPLES / "swept.frida")


def prepared(folder, modules="mod", **settings):
    return prepare_export(with_rapid(WORK.project, modules=modules, **settings), WORK.plan, folder)


@pytest.fixture
def pgf(tmp_path):
    prepared(tmp_path).write()
    return tmp_path / "T_ROB_L/T_ROB_L.pgf"


def add(pgf, entries, encoding="latin-1"):
    pgf.write_text(pgf.read_text("latin-1").replace("</Program>", f"{entries}\n</Program>"), encoding)


def listed(pgf):
    return [module.text for module in ElementTree.parse(pgf).getroot()]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_her_modules_stay_listed_once_and_outdated_ones_of_ours_go(pgf, tmp_path, encoding):
    hers = ["Own.mod", "Prüf&Mät.MOD", "FridaExtra.modx"]
    for name in hers:
        pgf.with_name(name).write_text("MODULE Own\nENDMODULE\n")
    entries = "".join(f"<Module> {name.replace('&', '&amp;')} </Module>" for name in [*hers, "Own.mod"])
    add(pgf, f"{entries}<!-- <Module>Old.mod</Module> --><Module>FRIDAPATHS.MOD</Module>", encoding)
    for _ in range(2):
        export = prepared(tmp_path, "modx")
        export.write()
        assert listed(pgf) == ["FridaCycle.modx", "FridaSync.modx", "FridaSite.modx", *hers]
        assert len(export.notes) == 1 and "goes on listing your own Own.mod" in export.notes[0]
    assert len(listed(tmp_path / "T_ROB_R/T_ROB_R.pgf")) == 3


def test_a_listed_module_that_is_absent_is_named(pgf, tmp_path):
    add(pgf, "<Module>Own.mod</Module>")
    assert prepared(tmp_path).notes[1] == "Not in T_ROB_L, though T_ROB_L.pgf needs them to load: Own.mod."


def test_a_module_listed_during_the_preview_stays(pgf, tmp_path):
    export = prepared(tmp_path)
    add(pgf, "<Module>Own.mod</Module>")
    with pytest.raises(InputError, match="edited since the preview"):
        export.write()
    assert "Own.mod" in listed(pgf)


def test_an_own_template_neither_doubles_nor_drops_them(pgf, tmp_path):
    (tmp_path / "program.pgf.j2").write_text("<Program><Module>own.mod</Module></Program>")
    add(pgf, "<Module>Own.mod</Module>")
    prepared(tmp_path, templates=str(tmp_path)).write()
    assert listed(pgf) == ["own.mod"]
    add(pgf, "<Module>More.mod</Module>")
    with pytest.raises(InputError, match=r"would drop More\.mod"):
        prepared(tmp_path, templates=str(tmp_path))


def test_an_empty_program_file_is_replaced(pgf, tmp_path):
    pgf.write_bytes(b"")
    prepared(tmp_path).write()
    assert len(listed(pgf)) == 3


@pytest.mark.parametrize("name", ["SETUP.txt", "T_ROB_L/FridaCycle.mod", "T_ROB_R/T_ROB_R.pgf"])
def test_a_file_of_another_kind_under_a_name_of_the_export_survives(pgf, tmp_path, name):
    project = (SAMPLES / "swept.frida").read_bytes()
    (tmp_path / name).write_bytes(project)
    with pytest.raises(InputError, match="this file is a project"):
        prepared(tmp_path).write()
    assert (tmp_path / name).read_bytes() == project


def test_an_edited_site_module_can_be_exported_around_again_and_again(pgf, tmp_path):
    site = pgf.with_name("FridaSite.mod")
    site.write_bytes(site.read_bytes() + b"! Mine\r\n")
    for _ in range(2):
        prepared(tmp_path).write()
    site.unlink()
    prepared(tmp_path).write()
    assert not pgf.with_name("FridaSite.new.txt").exists()


def test_a_huge_site_module_is_refused(pgf, tmp_path):
    pgf.with_name("FridaSite.mod").write_text("MODULE FridaSite\n" + "PERS num a:=1;\n" * 400_000 + "ENDMODULE\n")
    with pytest.raises(InputError, match="over the limit of 4 MB"):
        prepared(tmp_path)
