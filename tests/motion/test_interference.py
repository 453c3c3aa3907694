import numpy as np

from frida_studio.model import Arm
from frida_studio.motion.contact.interference import SWEEP_STEP_MM, Sweep, interference
from frida_studio.robot.irb14000 import CLEAR_FROM, CLEAR_TO, MIRROR
from frida_studio.robot.solids import Hand

CLEARANCE = 10


def test_sweeps_interfere_wherever_a_pose_between_theirs_comes_within_the_clearance():
    random, sweeps, between = np.random.default_rng(2), [], []
    for arm in Arm:
        hand = Hand(arm)
        starts = random.uniform(CLEAR_FROM, CLEAR_TO, (60, 7)) * (1 if arm is Arm.LEFT else MIRROR)
        ways = random.normal(0, 0.01, starts.shape)
        ways *= [
            [0.99 * SWEEP_STEP_MM / hand.solids.steps_mm(np.array([a, a + b]))[0]]
            for a, b in zip(starts, ways, strict=True)
        ]
        sweeps.append([Sweep(hand, np.array([a, a + b])) for a, b in zip(starts, ways, strict=True)])
        between.append(hand.solids.spheres(starts + ways / 2)[1:].reshape(-1, 3, len(starts)).transpose(2, 0, 1))
    radii = hand.solids.radii[1:].ravel()
    gaps = np.array(
        [
            (np.linalg.norm(own[:, None] - between[1][:, None], axis=3) - radii[:, None] - radii).min(axis=(1, 2))
            for own in between[0]
        ]
    )
    found = interference(*sweeps, CLEARANCE)
    assert (gaps < CLEARANCE).sum() > 30 and found[gaps < CLEARANCE].all()
    assert not found[gaps > CLEARANCE + 2 * SWEEP_STEP_MM].any()
