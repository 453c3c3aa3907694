"""The problems list: what is wrong with the project, and with a plan that fails the check."""

from __future__ import annotations

from frida_studio.ui.document import Document
from frida_studio.ui.lists.sentences import Sentences


class Problems(Sentences):
    """Its window title carries the count."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._listed: object = None
        document.work_changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        issues, faults = self.document.issues, self.document.current.faults if self.document.current else []
        if (issues, faults) == self._listed:
            return
        self._listed = issues, faults
        self.start_over()
        for fault in faults:
            self.add(f"The plan is not valid. {fault}", icon_name="error")
        for issue in issues:
            self.add(issue.message, issue.subjects, "error" if issue.blocks else "warning")
        if not self.count():
            self.add("No problems found.", icon_name="fine")
        self.setWindowTitle(f"Problems ({len(issues) + len(faults)})" if issues or faults else "Problems")
