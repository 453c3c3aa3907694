"""Whether the real meshes, tools and parts touch in what two arms have done. Each pose is judged only once."""

from collections import namedtuple
from functools import cache

import numpy as np

from tests.judge import ARMS, frames
from tests.judge.arms import FLANGE
from tests.judge.bodies import Swept
from tests.judge.cell import fixed_bodies, hand_bodies, station_frame

TOUCHED_UP_MM = 8
State = namedtuple("State", "tool segment lying near")
"""The tool on the hand, the plan's segment whose parts it holds, what has been put down, and the stations it is at."""


class Contacts:
    def __init__(self, project, parts):
        self.project, self.parts, self.apart, self.pairs = project, parts, set(), {}
        self.swept, self.alone = cache(self._swept), cache(self._alone)
        self.things = {}
        for arm in ARMS:
            things = [(body, station, None) for body, station in fixed_bodies(project.cell, arm)]
            things += [
                (each.body.within(station_frame(each.station, arm)), each.station.id, each) for each in parts.lying
            ]
            self.things[arm] = things, Swept([body for body, *_ in things])

    def _swept(self, arm, piece, tool, segment):
        bodies = hand_bodies(self.project.robot, arm, [tool]) + self.parts.loads[arm].get(segment, [])
        return Swept(bodies, frames(arm, piece.axes))

    def _alone(self, arm, piece, tool, segment):
        swept, (things, standing) = self.swept(arm, piece, tool, segment), self.things[arm]

        def counts(one, other):
            return swept.bodies[one].piece > 0 or things[other][0].name != "the body"

        return [
            (swept.bodies[one], *things[other]) for one, other in swept.touching(standing, None, counts, self.apart)
        ]

    def _faults_alone(self, arm, piece, state):
        """At its station a tool and its part may enter that and what lies there, and the part may sink into any."""
        for body, thing, station, lying in self.alone(arm, piece, *state[:2]):
            is_there = not lying or not lying.put or id(lying) in state.lying
            sinks = body.part and not lying and (station or thing.name == "the table")
            if lying and lying.station.layers > 1 and piece.is_at_station and station in state.near:
                continue  # Which layers are there is for the mesh judge, and their order for the process.
            if is_there and not (piece.is_at_station and body.holder and (station in state.near or sinks)):
                yield f"the {arm} {body.name} touches {thing.name}"

    def found(self, runs):
        """For each arm's runs in order of time."""
        pieces, times, numbers, poses, faults = ({arm: [] for arm in ARMS} for _ in range(5))
        for arm, run in ((side, each) for side in ARMS for each in runs[side]):
            first = 0
            for piece in run.pieces:
                own = run.times[first : (first := first + len(piece.axes))]
                if len(own := own[own <= run.cut_s]):
                    times[arm].append(own)
                    numbers[arm].append(np.full(len(own), len(pieces[arm])))
                    poses[arm].append(np.arange(len(own)))
                    pieces[arm].append((arm, piece, *run.state[:2]))
                    faults[arm] += self._faults_alone(arm, piece, run.state)
        moments = np.unique(np.concatenate([*times["left"], *times["right"]]))
        latest = {arm: np.maximum(0, np.searchsorted(np.concatenate(times[arm]), moments, "right") - 1) for arm in ARMS}
        left, right = (np.concatenate(numbers[arm])[latest[arm]] for arm in ARMS)
        codes = np.concatenate(poses["left"])[latest["left"]] << 16 | np.concatenate(poses["right"])[latest["right"]]
        found = {*faults["left"], *faults["right"]}
        for some in np.split(np.arange(len(moments)), np.flatnonzero(np.diff(left) | np.diff(right)) + 1):
            found |= self._between(pieces["left"][left[some[0]]], pieces["right"][right[some[0]]], codes[some])
        return sorted(found)

    def _is_passing(self, arm, swept, poses):
        """Whether the flange is, in all these poses, at a hand-over's target or where a touch-up may put that."""
        targets = (self.parts.paths[arm].flanges[number] for own, number in self.parts.passing if own == arm)
        return any(np.abs(swept.outer[poses, FLANGE] - target).max() < TOUCHED_UP_MM for target in targets)

    def _between(self, left, right, codes):
        clear = self.pairs.setdefault((left, right), set())
        if not len(new := np.array(sorted(set(codes.tolist()) - clear))):
            return set()
        ours, theirs = self.swept(*left), self.swept(*right)
        poses = new >> 16, new & 2**16 - 1
        is_passed = [self._is_passing(*each) for each in zip(ARMS, (ours, theirs), poses, strict=True)]

        def counts(one, other):
            """A part that stands still for a hand-over may touch the other hand's tool."""
            bodies = ours.bodies[one], theirs.bodies[other]
            return not any(is_passed[n] and bodies[n].part and bodies[1 - n].holder for n in (0, 1))

        pairs = list(ours.touching(theirs, poses, counts, self.apart))
        clear.update(() if pairs else new.tolist())
        return {
            f"the left {ours.bodies[one].name} touches the right {theirs.bodies[other].name}" for one, other in pairs
        }
