"""A task's estimated duration for each arm. The two are linked while they are equal, until the user unlinks them."""

from __future__ import annotations

from PySide6.QtWidgets import QToolButton, QWidget

from frida_studio.model import Action, Arm, Project
from frida_studio.model.edits.assembly import with_action
from frida_studio.ui.inspector.form import Form
from frida_studio.ui.inspector.lens import Lens
from frida_studio.ui.widgets.theme import set_icon

_HINTS = {
    True: "Both arms take the same time. Click to give each its own",
    False: "Each arm has its own time. Click to give the right arm the left's",
}


def action_lens(node_id: str, action: Action) -> Lens:
    return Lens(
        lambda project: project.assembly.actions[action.id],
        lambda project, changed: with_action(project, node_id, changed),
    )


def duration_fields(form: Form, node_id: str, action: Action) -> list[QWidget]:
    """The left arm's field, the link, and the right arm's."""
    document, estimates = form.document, action_lens(node_id, action)["estimate_ms"]
    link = QToolButton(autoRaise=True)
    link.setCheckable(True)
    link.setAccessibleName("Link the durations")

    def with_both(project: Project, time_ms: int) -> Project:
        return estimates.set(project, estimates.get(project).changed(left=time_ms, right=time_ms))

    def field(arm: Arm) -> QWidget:
        def enter(project: Project, time_ms: int) -> Project:
            if document.is_linked(action.id):
                return with_both(project, time_ms)
            document.unlinked.add(action.id)  # Passing through the other arm's value does not link them.
            return estimates[arm].set(project, time_ms)

        return form.duration(Lens(estimates[arm].get, enter), step=0.1)

    def show(_: Project) -> None:
        is_linked = document.is_linked(action.id)
        link.setChecked(is_linked)
        link.setToolTip(_HINTS[is_linked])
        set_icon(link, "linked" if is_linked else "unlinked")

    def toggle(links: bool) -> None:
        if links:
            document.unlinked.discard(action.id)
            document.edit("Link durations", lambda project: with_both(project, estimates.get(project).left), link)
        else:
            document.unlinked.add(action.id)
        show(document.project)

    link.clicked.connect(toggle)
    form.on_refresh(show)
    return [field(Arm.LEFT), link, field(Arm.RIGHT)]
