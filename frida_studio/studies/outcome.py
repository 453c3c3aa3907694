"""What a study has found so far, and what may be concluded from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from frida_studio.formats.sheets.files.grid import CellValue, write_sheets
from frida_studio.model import Objective
from frida_studio.planning.analysis.summary import gain_percent
from frida_studio.planning.words import counted, seconds
from frida_studio.studies.effort import Effort
from frida_studio.studies.trial import Trial

TITLES = ("Variant", "Time (s)", "Gain (%)", "Note")
DAY_S = 86_400
CHANCE_PERCENT = 2
"""Two ample solves of one project may differ by this much."""


@dataclass(frozen=True)
class Outcome:
    trials: tuple[Trial, ...] = ()
    """The rows, of which the first is the project as it stands. A later outcome may improve or drop any."""
    remarks: tuple[str, ...] = ()
    """The conclusion and its doubts. Only a study's last outcome has them."""

    @property
    def best(self) -> Trial | None:
        """The best row. Among equals it is the first that leaves the robot as it is, so nothing changes for no gain."""
        periods = {
            number: (trial.plan.period_ms, trial.project.robot != self.trials[0].project.robot)
            for number, trial in enumerate(self.trials)
            if trial.plan
        }
        return self.trials[min(periods, key=periods.__getitem__)] if periods else None

    def gain(self, trial: Trial) -> float | None:
        """How much shorter a row's time is than that of the project as it stands, in percent."""
        standing = self.trials[0].plan
        return gain_percent(standing, trial.plan) if standing and trial.plan else None

    def shown(self, trial: Trial) -> list[str]:
        """A row under `TITLES`."""
        percent = None if trial is self.trials[0] else self.gain(trial)
        period = f"{trial.plan.period_ms / 1000:.2f}" if trial.plan else "no plan" if trial.is_settled else "unknown"
        return [trial.label, period, "" if percent is None else f"{percent:+.1f}", trial.note]

    def concluded(self, effort: Effort, shortfall: float, *more: str) -> Outcome:
        """The outcome with its remarks. `shortfall` is how many times its limit the study would have needed."""
        return Outcome(self.trials, (*self._conclusion(effort.objective), *more, *self._doubts(effort, shortfall)))

    def _conclusion(self, objective: Objective) -> Iterator[str]:
        best, standing = self.best, self.trials[0].plan
        if best is None or best.plan is None:
            yield "The study found no plan at all."
        elif standing is None:
            yield f"Best: {best.label}, with a {objective.time_name} of {seconds(best.plan.period_ms)}."
            yield "The project as it stands got no plan, so no gain can be given."
        elif best is self.trials[0]:
            yield f"The study found nothing better than the project as it stands: {seconds(standing.period_ms)}."
        else:
            percent = gain_percent(standing, best.plan)
            yield f"Best: {best.label}, with a {objective.time_name} {percent:.1f} % shorter than as it stands."
            if percent < CHANCE_PERCENT and best.plan.period_ms >= standing.lower_bound_ms:
                yield "A gain this small may be the luck of the search."
        yield f"Each row's time is its {objective.time_name}."

    def _doubts(self, effort: Effort, shortfall: float) -> Iterator[str]:
        unknown = sum(trial.plan is None and not trial.is_settled for trial in self.trials)
        missing = f" It has no result for {counted(unknown, 'row')}." if unknown else ""
        if effort.stop.is_set():
            yield f"The study was stopped, so its rows have not had equal chances.{missing}"
        elif shortfall > 1 or unknown:
            needed = math.ceil(effort.limit * max(shortfall, 2))
            advice = f"Allow an estimated {f'work limit of {needed}' if effort.counts_work else f'{needed} s'}."
            yield (
                f"The study had too little time: a gain or a loss may be only the luck of the search.{missing} "
                f"{advice if needed <= DAY_S else 'A project of this size would need more than a day.'}"
            )

    def write(self, path: Path) -> None:
        """Save the table as a sheet. The remarks go into a last column, so that each row stays one variant."""
        rows: list[list[CellValue]] = [["variant", "period (ms)", "travel (ms)", "gain (%)", "note", "conclusion"]]
        for trial in self.trials:
            figures = [trial.plan.period_ms, trial.plan.travel_ms] if trial.plan else [None, None]
            percent, remarks = self.gain(trial), " ".join(self.remarks) if trial is self.trials[0] else ""
            rows.append([trial.label, *figures, None if percent is None else round(percent, 1), trial.note, remarks])
        write_sheets(path, {"Study": rows})
