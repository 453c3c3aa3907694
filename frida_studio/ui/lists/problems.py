"""The problems list: what is wrong with the project, and with a plan that fails the check."""

from __future__ import annotations

from frida_studio.ui.document.document import Document
from frida_studio.ui.lists.sentences import Sentences

WORKING, STOPPED = "Checking the project…", "The check was stopped."


class Problems(Sentences):
    """The list of problems, with their count in its window title."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._listed: object = None
        for change in (document.work_changed, document.prepared, document.precomputation.diagnosing.given_up):
            change.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        precomputation = self.document.precomputation
        issues, faults = self.document.issues, self.document.current.faults if self.document.current else []
        pending = "" if precomputation.is_diagnosed else WORKING if precomputation.diagnosing.is_busy else STOPPED
        if (issues, faults, pending) == self._listed:
            return
        self._listed = issues, faults, pending
        self.start_over()
        if pending:
            self.add(pending + " What follows is from before the last edit." * bool(issues), bold=True)
        for fault in faults:
            self.add(f"The plan is not valid. {fault}", icon_name="error")
        for issue in issues:
            self.add(issue.message, issue.subjects, "error" if issue.blocks else "warning")
        if not self.count():
            self.add("No problems found.", icon_name="fine")
        count = "…" if pending else len(issues) + len(faults)
        self.setWindowTitle(f"Problems ({count})" if count else "Problems")
