"""Entering and withdrawing measured times."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from frida_studio.model import Action, Arm, MeasuredTravel, Project
from frida_studio.model.edits.assembly import with_action, with_nodes

MoveKey = tuple[Arm, str, str]


def with_travel_times(project: Project, times: Mapping[MoveKey, int | None]) -> Project:
    """Enter travel times as measured on the present layout. None goes back to the estimate."""
    surveys = list(without_moves(project, lambda move: move in times).surveys)
    fresh = {move: time_ms for move, time_ms in times.items() if time_ms is not None}
    if surveys and not project.moved_since(surveys[-1]):
        fresh = _moves(surveys.pop()) | fresh
    return project.changed(surveys=[*surveys, *_surveys(project.positions, fresh)])


def without_moves(project: Project, is_dropped: Callable[[MoveKey], bool]) -> Project:
    surveys = []
    for measured_travel in project.surveys:
        surveys += _surveys(
            measured_travel.positions,
            {move: time for move, time in _moves(measured_travel).items() if not is_dropped(move)},
        )
    return project.changed(surveys=surveys)


def outdated_moves(project: Project) -> set[MoveKey]:
    """The measured moves to or from a station that has since been moved."""
    is_outdated: dict[MoveKey, bool] = {}
    for measured_travel in project.surveys:
        moved = project.moved_since(measured_travel)
        is_outdated |= {move: move[1] in moved or move[2] in moved for move in _moves(measured_travel)}
    return {move for move, outdated in is_outdated.items() if outdated}


def _moves(measured_travel: MeasuredTravel) -> dict[MoveKey, int]:
    return {(arm, origin, target): time_ms for arm in Arm for origin, target, time_ms in measured_travel.moves(arm)}


def _surveys(positions: Mapping[str, tuple[float, float]], moves: dict[MoveKey, int]) -> list[MeasuredTravel]:
    """The moves as a list of one `MeasuredTravel`, or an empty list if there are none."""
    tables: dict[str, dict[str, dict[str, int]]] = {arm: {} for arm in Arm}
    for (arm, origin, target), time_ms in moves.items():
        tables[arm].setdefault(origin, {})[target] = time_ms
    named = {station for move in moves for station in move[1:]}
    return (
        [MeasuredTravel(positions={id: at for id, at in positions.items() if id in named}, **tables)] if moves else []
    )


def with_durations(project: Project, times: Mapping[tuple[Arm, str], int | None]) -> Project:
    """Enter measured task durations, by arm and action id. None goes back to the estimate."""

    def measured(action: Action) -> Action:
        given = {arm.value: times[arm, action.id] for arm in Arm if (arm, action.id) in times}
        return action.changed(measured_ms=action.measured_ms.changed(**given)) if given else action

    return with_nodes(project, *(node.with_actions(measured) for node in project.assembly.nodes.values()))


def with_estimates(project: Project, times: Mapping[str, int]) -> Project:
    """Set estimated task durations by action id, the same for both arms."""
    for node in project.assembly.nodes.values():
        for action in (action for action in node.actions if action.id in times):
            estimates = action.estimate_ms.changed(left=times[action.id], right=times[action.id])
            project = with_action(project, node.id, action.changed(estimate_ms=estimates))
    return project
