"""Where the output turns back, and the time ratio of its two strokes."""

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages import Motion
from linkwright.linkages.motion import ROUNDING
from linkwright.linkages.scanning import last_before_negative

SCAN = 3600  # poses among which to look for the output's reversals
AT_REST = 1e-6  # an output's rate below this has no sign


def output_reversals(motion: Motion) -> list[float]:
    """The crank angles at which the output turns back, in order. A linkage without an output has none."""
    if not motion.linkage.output:
        return []
    low, high = motion.range
    angles = low + (high - low) * (np.arange(SCAN) + 0.5) / SCAN
    rates = _output_rates(motion, angles)
    angles, signs = angles[np.abs(rates) > AT_REST], np.sign(rates[np.abs(rates) > AT_REST])
    if len(angles) and not motion.limits:
        angles, signs = np.append(angles, angles[0] + high - low), np.append(signs, signs[0])

    def reversal(index: int) -> float:
        angle = last_before_negative(lambda near: signs[index] * _output_rates(motion, near), *angles[index:][:2])
        return max(angle - (high - low), low) if angle > high - ROUNDING else angle

    return sorted(map(reversal, np.flatnonzero(signs[:-1] != signs[1:]).tolist()))


def time_ratio(motion: Motion, reversals: list[float]) -> float | None:
    """The crank's travel in the slow stroke over that in the quick one, if a turning crank makes two strokes."""
    if len(reversals) != 2 or motion.limits:
        return None
    out = reversals[1] - reversals[0]
    back = motion.range[1] - motion.range[0] - out
    return max(out / back, back / out)


def _output_rates(motion: Motion, angles: Reals) -> Reals:
    """In radians or in crank lengths, for a radian of the angle."""
    linkage = motion.linkage
    assert linkage.output
    rates = linkage.output.rates(linkage, motion.poses(angles, rates=True))[0]
    return rates * (1 if linkage.input.turns else motion.scale) / (1 if linkage.output.turns else linkage.crank)
