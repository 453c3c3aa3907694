"""The Solve pane: the best plan's value and quality, the elapsed time, the plot, and the improving plans."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QWidget

from frida_studio.model import Objective
from frida_studio.planning import Plan
from frida_studio.planning.analysis.quality import bound_in_words, proved_standing, standing
from frida_studio.planning.analysis.summary import compared, compared_as_kept
from frida_studio.planning.words import seconds
from frida_studio.solver import start_compiling
from frida_studio.ui.solve.plot import ProgressPlot
from frida_studio.ui.solve.session import SolveSession
from frida_studio.ui.widgets.basic import Toolbar, action, label, scrolling, stack, text_box, tip

PLOT_EVERY_S = 0.25
CHANGES_LINES = 5


class SolvePane(QWidget):
    def __init__(self, session: SolveSession) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.best_title, self.best, self.elapsed = label(quiet=True), label(bold=True), label(quiet=True)
        self.best.setToolTip(tip("The best plan's makespan, cycle time or travel time, in seconds"))
        self.elapsed.setToolTip("Seconds since Solve")
        head = QHBoxLayout()
        head.setSpacing(6)
        for widget, stretch in ((self.best_title, 0), (self.best, 1), (self.elapsed, 0)):
            head.addWidget(widget, stretch)
        self.status, self.plot = label(wraps=True), ProgressPlot()
        self.plans = QComboBox()
        self.plans.setToolTip("The improving plans of this solve. The one that is shown is saved with the project")
        self.plans.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        stepper = Toolbar()
        stepper.addWidget(self.plans)
        stepper.addAction(action(self, "Earlier plan", lambda: self._step(-1), "up"))
        stepper.addAction(action(self, "Later plan", lambda: self._step(1), "down"))
        self.changes, body = text_box("Changes for the operator", CHANGES_LINES), QWidget()
        column = stack(body, self.status, self.changes, self.plot)
        column.setSpacing(4)
        column.setStretchFactor(self.plot, 1)
        column.addStretch()
        stack(self, scrolling(body), stepper, margin=4).insertLayout(0, head)
        self._plotted_s = 0.0
        self.plans.currentIndexChanged.connect(session.choose)
        session.progressed.connect(self._tick)
        for signal in (
            session.started,
            session.ended,
            self.document.plan_changed,
            self.document.reference_timed,
            self.document.prepared,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _step(self, by: int) -> None:
        if 0 <= self.plans.currentIndex() + by < self.plans.count():
            self.plans.setCurrentIndex(self.plans.currentIndex() + by)

    def _tick(self) -> None:
        if (
            abs(self.session.elapsed_s - self._plotted_s) >= PLOT_EVERY_S
            or self.session.preparing
            or not self.session.is_running
        ):
            self._refresh()

    def _refresh(self) -> None:
        session = self.session
        self._plotted_s, plan = session.elapsed_s, session.best if session.is_running else self.document.work.plan
        objective = (plan or self.document.project.settings).objective
        self.best_title.setText(
            "Travel" if plan and objective is Objective.TRAVEL else objective.time_name.capitalize()
        )
        each = " a product" * bool(plan and plan.products_per_cycle > 1)
        self.best.setText(seconds(round(plan.value_ms / plan.products_per_cycle)) + each if plan else "–")
        self.elapsed.setText(f"{session.elapsed_s:.1f} s elapsed" if session.elapsed_s else "")
        self.status.setText(self._status())
        self.status.setToolTip(tip(bound_in_words(plan)) if plan else "")
        self._show_changes([] if session.is_running or not plan else session.changes(plan))
        self._list_plans()
        self._plot()

    def _show_changes(self, lines: list[str]) -> None:
        self.changes.setPlainText("\n".join(lines))
        self.changes.setVisible(len(lines) > 1)
        if len(lines) == 1:
            self.status.setText(f"{self.status.text().rstrip()} {lines[0]}")

    def _status(self) -> str:
        document, analysis = self.document, self.document.current
        if self.session.is_running and self.session.preparing:
            return self.session.preparing
        if self.session.is_running and start_compiling():
            return "Searching slowly: the fast search is being compiled. That happens once, and takes about 45 seconds."
        if analysis is None:
            at_rest = "The plan is outdated." if document.is_outdated else "Press Solve (F5) for a plan."
            at_rest = "Checking the plan…" if document.is_checking else at_rest
            return "Searching…" if self.session.is_running else at_rest
        if analysis.faults:
            return "This plan is not valid: see Problems."
        if self.session.is_running:
            state = f"Searching… {proved_standing(analysis.plan)}".rstrip()
        else:
            record = self.session.record if analysis.plan == self.session.best else None
            state = f"Checked and valid. {standing(analysis.plan, record)}"
        if analysis.plan.motion and analysis.plan.lower_bound_ms:
            state += f" The bound of {seconds(analysis.plan.lower_bound_ms)} rests on estimates."
        if analysis.plan == self.session.best:
            state = " ".join([state, *self.session.caveats])
        return f"{state} {self._comparison(analysis.plan)}"

    def _comparison(self, plan: Plan) -> str:
        kept, timed = self.document.work.reference, self.document.reference
        as_kept = compared_as_kept(kept.plan, plan) if kept else ""
        if timed is None or timed.plan.objective is not plan.objective:
            return f"{as_kept} {self.document.reference_note}".strip()
        comparison = compared(
            timed.plan, plan, "the reference's sequence on this layout" if as_kept else "the reference"
        )
        return f"{as_kept} {comparison[0].upper()}{comparison[1:]}.".strip()

    def _list_plans(self) -> None:
        found, shown = self.session.plans, self.document.work.plan
        with QSignalBlocker(self.plans):
            if self.plans.count() > len(found):
                self.plans.clear()
            for number, step in enumerate(found[self.plans.count() :], start=self.plans.count() + 1):
                self.plans.addItem(
                    f"Plan {number}: {seconds(step.plan.value_ms if step.plan else 0)}, after {step.elapsed_s:.1f} s"
                )
            numbers = (
                number for number, step in enumerate(found) if shown and step.plan and step.plan.arms == shown.arms
            )
            # A plan from a drag, a file, a study or an earlier solve is none of those listed.
            unlisted = "Choose a plan" if found else "No plans yet"
            self.plans.setPlaceholderText(f"In the chart: {seconds(shown.value_ms)}" if shown else unlisted)
            self.plans.setCurrentIndex(next(numbers, -1))

    def _plot(self) -> None:
        history, reference = self.session.history, self.document.reference
        steps = [
            (step.elapsed_s, step.plan.value_ms / 1000, step.lower_bound_ms / 1000)
            for step in history
            if step.plan and step.lower_bound_ms
        ]
        steps += [(max(self.session.elapsed_s, steps[-1][0]), *steps[-1][1:])] if steps else []
        is_estimated = any(step.plan and step.plan.motion for step in history[-1:])
        self.plot.setVisible(bool(steps))
        self.plot.show_steps(steps, reference.plan.value_ms / 1000 if reference else None, is_estimated)
