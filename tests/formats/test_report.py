import re
from dataclasses import replace

import pytest

from frida_studio import api
from frida_studio.errors import NoPlanError
from frida_studio.formats.project_file import Reference
from frida_studio.formats.report import write_report
from frida_studio.planning.words import seconds
from tests.builders import two_sided
from tests.formats.awkward import awkward_project
from tests.formats.rapid.cell import first_plan


def test_the_report_is_one_page_with_every_section(tmp_path):
    project = api.load("example:frida")
    plan = first_plan(project, "cycle")
    write_report(tmp_path / "report.html", project, plan, Reference("By hand", plan))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall("<h2>(.*)</h2>", page) == ["Chart", "Findings", "Cell", "Assembly", "Sequences", "Positions"]
    assert seconds(plan.period_ms) in page
    assert "By hand" in page
    assert not re.search(r"\b(src|href)=|url\(", page)


def test_a_name_like_a_tag_stays_text(tmp_path):
    project = awkward_project()
    plan = first_plan(project)
    write_report(tmp_path / "report.html", project, plan, Reference("<script>", plan))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<scr" not in page
    assert "<b>&lt;script&gt;</b>" in page


def test_an_invalid_plan_gets_no_report(tmp_path):
    project = two_sided()
    with pytest.raises(NoPlanError):
        write_report(tmp_path / "report.html", project, replace(first_plan(project), period_ms=1000))
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("objective", ["makespan", "cycle"])
def test_only_a_cyclic_chart_shows_the_products_before_and_after(tmp_path, objective):
    project = api.load("example:frida")
    write_report(tmp_path / "report.html", project, first_plan(project, objective))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert ("<title>A later product: " in page) == ("Faded: the products" in page) == (objective == "cycle")
