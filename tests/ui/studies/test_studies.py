from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from frida_studio import solve
from frida_studio.model import Settings
from frida_studio.studies import LAYOUT, TOOLS
from frida_studio.ui.widgets.theme import Theme, apply_theme


def opened(she, study):
    she.window.open_study(study)
    dialog = she.window.study_dialogs[study]
    dialog.counts_work = True
    return dialog


@pytest.fixture
def tools(frida):
    dialog = opened(frida, TOOLS)
    dialog.time_limit.setValue(1)
    dialog.start.click()
    frida.until(lambda: dialog.job is None)
    return dialog


def test_a_slower_row_is_applied_only_as_such_and_can_be_undone(frida, tools):
    before, notices = frida.document.work, []
    frida.document.notice.connect(notices.append)
    assert tools.table.rowCount() == 13 and "too little time" in tools.verdict.text()
    assert tools.outcome.trials[0].plan.period_ms <= before.plan.period_ms and tools.apply.text() == "Apply this row"
    for theme in (Theme.DARK, Theme.LIGHT):
        apply_theme(theme)
        QApplication.processEvents()
        assert QApplication.palette().text().color().name() in tools.legend.items[0][1].item.toHtml()
    tools.apply.click()
    best = frida.document.work
    assert best.plan == tools.outcome.best.plan and "shorter than" in notices[-1] and not tools.apply.isEnabled()
    tools.table.selectRow(6)
    assert tools.apply.text() == "Apply, though slower"
    tools.apply.click()
    assert "longer than the plan before" in notices[-1]
    assert {part.tool for part in frida.project.assembly.parts} == {"suction"} and frida.document.current.faults == []
    frida.document.undo_stack.undo()
    assert frida.document.work == best


def test_a_plan_found_since_the_study_is_not_overwritten(frida):
    dialog, project = opened(frida, TOOLS), frida.project
    dialog.study = replace(TOOLS, run=lambda work, effort: (effort.stop.set(), TOOLS.run(work, effort))[1])
    dialog.start.click()
    frida.until(lambda: dialog.job is None)
    assert dialog.outcome.trials[0].plan.period_ms <= frida.document.work.plan.period_ms
    assert "was stopped" in dialog.verdict.text()
    frida.document.set_plan("Solve", solve(project.changed(settings=Settings(workers=1, work_limit=0.1))))
    dialog.table.selectRow(0)
    assert not dialog.apply.isEnabled() and "The plan has changed" in dialog.verdict.text()


def test_a_stopped_layout_study_keeps_its_rows_but_never_overwrites_a_later_edit(frida):
    dialog = opened(frida, LAYOUT)
    dialog.time_limit.setValue(3)
    dialog.start.click()
    frida.until(lambda: dialog.table.rowCount() > 1)
    dialog.stop.click()
    frida.until(lambda: dialog.job is None)
    assert dialog.table.item(0, 0).text() == "As it stands" and dialog.apply.isEnabled()
    frida.draw("Tray", 100, 500)
    assert not dialog.apply.isEnabled() and "has changed" in dialog.verdict.text()
