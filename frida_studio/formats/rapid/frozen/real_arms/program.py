"""From a plan to both real arms' programs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np

from frida_studio.formats.rapid.frozen.process_rules import rules_beyond_order
from frida_studio.formats.rapid.frozen.real_arms.correction import SHARE_OF_CLEARANCE, Limit, correction_limit
from frida_studio.formats.rapid.frozen.real_arms.course import Act, Course, Place, course_of, place_at
from frida_studio.formats.rapid.frozen.real_arms.doors import Doors, doors_of, has_way_home, last_stop
from frida_studio.formats.rapid.frozen.real_arms.lines import ApproachRow, Line, RealProgram, Station, Work
from frida_studio.formats.rapid.frozen.real_arms.order import NEVER, STRIDE, Order, orders_of
from frida_studio.formats.rapid.frozen.real_arms.rules import Process
from frida_studio.formats.rapid.frozen.real_arms.site_routines import site_routines
from frida_studio.formats.rapid.frozen.real_arms.targets import HOLDER_NAMES, Targets, slack_degrees, tools_of
from frida_studio.formats.rapid.frozen.real_arms.times import Times
from frida_studio.formats.rapid.text import pose_literal, unique_names
from frida_studio.formats.rapid.work_objects import work_objects
from frida_studio.geometry.uses import Role
from frida_studio.model import Arm, Project, SubAssembly
from frida_studio.model.base import Position
from frida_studio.motion.postures import Posture
from frida_studio.motion.reach import real_reach
from frida_studio.motion.scene import scene_of
from frida_studio.motion.timing import Glide
from frida_studio.planning import TaskKind, Visit
from frida_studio.planning.analysis.pockets import task_offsets
from frida_studio.planning.analysis.summary import Analysis
from frida_studio.planning.analysis.waiting.dependencies import Dependency, Reason
from frida_studio.planning.analysis.waiting.waits import awaited
from frida_studio.planning.playback.trajectory import Trajectory
from frida_studio.planning.timeline import station_name, task_name
from frida_studio.planning.words import listed
from frida_studio.robot.irb14000 import Tcp
from frida_studio.robot.kinematics import tool_points

LEAST_ACCELERATION = 100
"""`PathAccLim` takes no less than 0.1 m/s²."""
LEAST_SPEED = 0.1
LENGTH_SAMPLES = 33
PRODUCT_AT_LEAST = 0.999
"""Of its mass, which a controller holds in single precision."""


def real_programs(project: Project, analysis: Analysis) -> dict[Arm, RealProgram]:
    trajectory = Trajectory(project, analysis.problem, analysis.plan)
    courses = {arm: course_of(trajectory, arm) for arm in Arm}
    times = Times(analysis, courses)
    process = Process(project, analysis, times) if rules_beyond_order(project, analysis) else None
    orders = orders_of(analysis, courses, times.dependencies())
    doors = doors_of(courses, orders, analysis.phases, trajectory.moves)
    return {
        arm: _Builder(project, trajectory, courses[arm], orders[arm], doors.get(arm), process).program() for arm in Arm
    }


class _Builder:
    def __init__(
        self,
        project: Project,
        trajectory: Trajectory,
        course: Course,
        order: Order,
        doors: Doors | None,
        process: Process | None,
    ) -> None:
        self.process = process
        self.approaches: list[ApproachRow] = []
        self._offsets_in = cache(partial(task_offsets, project, trajectory.problem, trajectory.plan))
        self.project, self.trajectory, self.course, self.order, self.doors = project, trajectory, course, order, doors
        self.arm, self.problem, self.routines = course.arm, trajectory.problem, site_routines(project)
        self.objects = {each.station: each for each in work_objects(project, self.arm)}
        names = {station.id: station.name for station in self.problem.stations}
        self.targets = Targets(trajectory.moves[self.arm], names, self.objects)
        self.acceleration = max(LEAST_ACCELERATION, project.robot[self.arm].acceleration)
        self.places = {step.visit: step.place for step in course.steps if step.act is Act.WORK and step.place}

    def program(self) -> RealProgram:
        visits = list(self.places)
        works = {visit: self._work(visits[number - 1], visit) for number, visit in enumerate(visits)}
        lines = [self._line(number, works[step.visit]) for number, step in enumerate(self.course.steps, start=1)]
        last = last_stop(self.course) if lines else 0
        stations, targets = self._stations(), self.targets
        has_larger_product = self.trajectory.shapes[self.arm].hand.product is not None
        return RealProgram(
            arm=self.arm,
            product=lines[:last],
            turn=lines[last:],
            count_per_product=STRIDE * max(1, len(lines)),
            entry=self.doors.entry if self.doors else None,
            entry_spoke=lines[self.doors.entry.stop - 1].spoke if self.doors else 0,
            tools=tools_of(self.arm, self.project.robot[self.arm].cups),
            joint_targets=targets.joint_targets,
            targets=targets.poses,
            spokes=targets.spokes,
            stations=stations,
            routines=[
                *(routine for station, routine in self.routines.cameras.items() if station in self.objects),
                *self.routines.steps.values(),
            ],
            acceleration=self.acceleration,
            product_kg=PRODUCT_AT_LEAST * self._mass_kg(self.problem.carries[-1].node) * has_larger_product,
            sideways_mm=SHARE_OF_CLEARANCE * self.project.robot.clearance + 1,
            notes=list(self._notes(list(works.values()))),
            rules=self.process.rules if self.process else None,
            approaches=self.approaches,
        )

    def _notes(self, works: list[Work]) -> Iterator[str]:
        if self.process:
            yield from self.process.notes(self.arm)
        if tight := [work.title for work in works if work.limit and not (work.limit.mm and work.limit.degrees)]:
            yield (
                f"The {self.arm} arm has no room to correct its placing after {listed(tight)}. "
                "Raise the clearance, or give the fixture more room."
            )

    def _work(self, previous: Visit, visit: Visit) -> Work:
        problem, place = self.problem, self.places[visit]
        is_usual = all(
            each.station != self.arm.aside and self.trajectory.role(each) is Role.ALONE for each in (previous, visit)
        )
        ends = (previous.station, visit.station) if is_usual else ("", "")
        work = Work(task_name(problem, visit), None, (visit.end_ms - visit.start_ms) / 1000, *ends)
        if visit.is_home:
            return work
        task = problem.tasks[problem.task_index[visit.task]]
        is_photo = task.kind is TaskKind.PHOTO
        routine = self.routines.cameras[visit.station] if is_photo else self.routines.steps.get(task.action)
        return replace(
            work,
            title=f"{work.title} at {station_name(problem, visit)}",
            kind=task.kind,
            action="" if task.helps else task.action,
            holder=HOLDER_NAMES[place.posture.holder].upper(),
            target=self.targets.at_work(place),
            work_object=self.objects[visit.station].name,
            routine=routine.name if routine and not task.helps else "",
            mass_kg=self._mass_kg(task.node),
            limit=self._placing_limit(task.carry) if is_photo and task.carry is not None else None,
            duties=self.process.duties[problem.task_index[task.id]] if self.process else None,
            approach=self._add_approaches(visit) if self.process else 0,
        )

    def _offsets(self, visit: Visit) -> list[Position]:
        """For each product between two refills."""
        store = self.process.duties[self.problem.task_index[visit.task]].store if self.process else None
        return [self._offsets_in(number)[visit.task] for number in range(store.products if store else 1)]

    def _add_approaches(self, visit: Visit) -> int:
        """Returns the number of the first."""
        first, place, targets = len(self.approaches) + 1, self.places[visit], self.targets
        ways = (step.usual_glides for step in self.course.steps if step.visit == visit and step.usual_glides)
        for glides_to, offset in product(ways, self._offsets(visit)):
            *shifts, descent = glides_to(offset)
            above = targets.above(place)
            targets.low(place)  # Declared first, so that a descent to the station's own point ends under its name.
            row = ApproachRow(
                above=above,
                over=targets.via(descent.poses[0]) if shifts else above,
                low=targets.via(descent.poses[-1]),
                shift_speed=self._speed(shifts[0], shifts[0].time_ms) if shifts else 0,
                shift_slack=slack_degrees(shifts[0].poses) if shifts else 0,
                speed=self._speed(descent, descent.time_ms),
                slack=slack_degrees(descent.poses),
                target=targets.pose_at(place, descent.poses[-1]),
            )
            self.approaches.append(row)
        return first

    def _placing_limit(self, carry: int) -> Limit:
        placing = self.problem.tasks[self.problem.carries[carry].tasks[-1]].id
        visit, place = next(each for each in self.places.items() if each[0].task == placing)
        if self.trajectory.role(visit) is not Role.ALONE:
            return Limit(0, 0)  # Two hands may be closer than the clearance, so it covers no correction.
        around, posture = real_reach(scene_of(self.project))[self.arm].around, place.posture
        descents = (posture.approaches[offset].descent for offset in self._offsets(visit))
        limits = [correction_limit(around, Posture(posture.holder, each.poses, each.length)) for each in descents]
        return Limit(min(limit.mm for limit in limits), min(limit.degrees for limit in limits))

    def _mass_kg(self, node_id: str) -> float:
        nodes = self.project.assembly.nodes
        if isinstance(node := nodes[node_id], SubAssembly):
            return sum(getattr(nodes[child], "quantity", 1) * self._mass_kg(child) for child in node.children)
        return self.project.rapid.part_grams / 1000

    def _line(self, number: int, work: Work) -> Line:
        step, order, exits = self.course.step(number), self.order, self.doors.exits if self.doors else {}
        place, stop = step.place, number % len(self.course)
        joints = self.targets.above(place) if place else self.targets.via(step.joints)
        low = place if place and place.posture.lift and step.act in (Act.DESCEND, Act.WORK, Act.RISE) else None
        shares = enumerate(order.passes.get(number, []), start=1)
        before = self.course.step(number - 1)
        return Line(
            number=number,
            act=step.act,
            start_s=step.visit.start_ms / 1000,
            work=work,
            is_first=number == 1 or before.visit != step.visit,
            why=self._why(order.causes[number]) if number in order.causes else "",
            need=order.need(number),
            speed=self._speed(step.glide, step.estimate_ms) if step.glide else 0,
            seconds=step.estimate_ms / 1000,
            passes=[(share, STRIDE * (number - 1) + count) for count, share in shares],
            joints=joints,
            low=self.targets.low(low) if low else joints,
            slack=slack_degrees(low.posture.descent) if low else 0,
            has_room=step.has_room,
            spoke=self.targets.spoke(place) if place and stop in exits else 0,
            free=exits.get(stop, NEVER),
            begin_s=step.begin_ms / 1000,
            due_s=self.course.due_ms(number) / 1000,
        )

    def _why(self, cause: Dependency) -> str:
        if cause.reason is Reason.MAX_DELAY:
            return f"{self.arm.other} is not yet far enough for a most time to be kept"
        return awaited(self.problem, cause)

    def _speed(self, glide: Glide, estimate_ms: float) -> float:
        """At which the move takes its estimated time, with the project's acceleration."""
        poses = glide.poses if glide.is_straight else np.linspace(glide.poses[0], glide.poses[1], LENGTH_SAMPLES)
        length = np.linalg.norm(np.diff(tool_points(self.arm, poses, Tcp.FINGERS), axis=0), axis=1).sum()
        seconds = estimate_ms / 1000
        speed = 2 * length / (seconds + np.sqrt(max(0, seconds**2 - 4 * length / self.acceleration)))
        setup = self.project.robot[self.arm]
        return float(f"{np.clip(speed, LEAST_SPEED, setup.lift_speed if glide.is_straight else setup.speed):.4g}")

    def _stations(self) -> list[Station]:
        """Each is taught with a tool that this plan uses there, if it uses any."""
        moves, cell = self.trajectory.moves[self.arm], self.project.cell
        spots = (number for number in range(len(moves.roads.spots)) if has_way_home(moves, number))
        used = [place for place in self.places.values() if has_way_home(moves, place.spot)]
        places: dict[str, Place] = {}
        for place in (*used, *(place_at(self.trajectory, self.arm, spot, 0) for spot in spots)):
            if moves.roads.spots[place.spot].role is Role.ALONE:
                places.setdefault(place.station, place)
        names = unique_names({station.id: ("FridaTeach", station.name) for station in cell.stations})
        visited, stations = {visit.station for visit in self.places}, []
        for id, frame in self.objects.items():
            station = Station(cell.by_id[id].name, frame, pose_literal(frame.position, frame.quaternion), id in visited)
            if id in places:
                station = replace(
                    station,
                    routine=names[id],
                    holder=HOLDER_NAMES[places[id].posture.holder].upper(),
                    spoke=self.targets.spoke(places[id]),
                )
            stations.append(station)
        return stations
