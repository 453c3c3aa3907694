"""Everything that the engineer draws and edits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from frida_studio.model.assembly import Assembly, Built, Step, StepKind, SubAssembly
from frida_studio.model.base import Arm, Frozen, Name, Point
from frida_studio.model.cell import Cell, CollisionMode, StationKind
from frida_studio.model.export import RapidSettings
from frida_studio.model.measured_travel import MeasuredTravel
from frida_studio.model.robot import Robot
from frida_studio.model.settings import Settings

STEP_STATIONS = {
    StepKind.PHOTO: (StationKind.CAMERA,),
    StepKind.PROCESS: (StationKind.TOOL, StationKind.MEETING),
    StepKind.PARK: (StationKind.PARKING, StationKind.TRAY),
    StepKind.MACHINE: (StationKind.MACHINE,),
    StepKind.HAND_OVER: (StationKind.MEETING,),
}
"""The kinds of station for each in-hand step: the first, unless the step is pinned to one of the second."""


class Project(Frozen):
    name: Name = "Untitled"
    notes: Annotated[str, Field(max_length=20_000)] = ""
    robot: Robot = Robot()
    cell: Cell = Cell(collisions=CollisionMode.ARMS)
    """A new project has real arms. A cell that names no mode has the top view, as stored files rely on that."""
    assembly: Assembly = Assembly()
    surveys: tuple[MeasuredTravel, ...] = ()
    """The measured travel times, oldest first. Where several hold the same move, the last one counts."""
    settings: Settings = Settings()
    rapid: RapidSettings = RapidSettings()

    @property
    def has_real_arms(self) -> bool:
        """Whether reach, paths, times and zones come from the robot's joints and shapes."""
        return self.cell.collisions is CollisionMode.ARMS

    @property
    def could_have_real_arms(self) -> bool:
        """Whether it is planned from above though its positions are real, unlike those of an imported cell."""
        is_imported = self.cell.zone_tables or any(station.schematic for station in self.cell.stations)
        return not self.has_real_arms and not is_imported

    @property
    def sweeps_drawing(self) -> bool:
        """Whether the zones come from the arms' footprints in the drawing."""
        return self.cell.collisions is CollisionMode.SWEPT and self.cell.zone_tables is None

    @property
    def has_homes(self) -> bool:
        """Whether the arms have homes. Real arms and drawn footprints need them, and imported zone tables have none."""
        if self.has_real_arms:
            return True
        return self.sweeps_drawing if self.cell.collisions is CollisionMode.SWEPT else self.robot.homes

    @property
    def positions(self) -> dict[str, Point]:
        """Where each station and each arm's home is."""
        homes = {arm.home: self.robot[arm].home for arm in Arm}
        return {station.id: station.position for station in self.cell.stations} | homes

    def station_name(self, station_id: str) -> str:
        """The name of a station or a home."""
        if station := self.cell.by_id.get(station_id):
            return station.name
        return next(f"{arm.capitalize()} home" for arm in Arm if arm.home == station_id)

    def station_kind(self, step: Step) -> StationKind:
        """The kind of station at which an in-hand step is done."""
        return self.cell.by_id[step.station].kind if step.station else STEP_STATIONS[step.kind][0]

    def grams_of(self, node_id: str) -> float:
        """The mass of one part, or of a sub-assembly."""
        nodes = self.assembly.nodes
        if (node := nodes[node_id]).grams is not None:
            return node.grams
        if isinstance(node, SubAssembly):
            return sum(nodes[child].copies * self.grams_of(child) for child in node.children)
        return self.rapid.part_grams

    def moved_since(self, measured_travel: MeasuredTravel) -> set[str]:
        """The stations that have moved since these times were measured. Schematic stations do not count."""
        schematic = {station.id for station in self.cell.stations if station.schematic}
        positions = self.positions
        return {
            station for station, position in measured_travel.positions.items() if position != positions[station]
        } - schematic

    def _pins(self) -> Iterator[tuple[str, str | None, tuple[StationKind, ...]]]:
        for node in self.assembly.nodes.values():
            if isinstance(node, SubAssembly):
                yield (
                    node.name,
                    node.station,
                    (StationKind.MEETING if node.built is Built.IN_HAND else StationKind.FIXTURE,),
                )
                yield node.name, node.output, (StationKind.OUTPUT,)
            else:
                yield node.name, node.station, (StationKind.TRAY,)
            for step in node.hand_steps:
                yield step.name, step.station, STEP_STATIONS[step.kind]

    @model_validator(mode="after")
    def _names_only_its_own_stations(self) -> Self:
        stations = self.cell.by_id
        for name, pinned, kinds in self._pins():
            if pinned is not None and (pinned not in stations or stations[pinned].kind not in kinds):
                raise ValueError(f"'{name}' is pinned to '{pinned}', which is no {kinds[0].noun} of this cell")
        known = set(self.positions)
        for measured_travel in self.surveys:
            if unknown := set(measured_travel.positions) - known:
                raise ValueError(f"the measured times name '{min(unknown)}', which is no station of this cell")
        return self


def new_project() -> Project:
    """An empty project with speeds as real programs have them. Stored files rely on the slower defaults."""
    robot = Robot()
    arms = {arm.value: robot[arm].changed(speed=800, lift_speed=200, acceleration=2_000) for arm in Arm}
    return Project(robot=robot.changed(**arms))
