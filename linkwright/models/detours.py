"""The default `max_detour` of a dense path, whose targets mean the curve and not only themselves."""

import math
from collections.abc import Sequence
from itertools import pairwise

DENSE_POINTS = 50
LEAST_DETOUR = 0.1


def is_dense(targets: Sequence[complex], closed: bool, size: float) -> bool:
    steps = (end - start for start, end in pairwise([*targets, *targets[:closed]]))
    return len(targets) >= DENSE_POINTS and max(map(abs, steps)) <= size / 10


def dense_detour(targets: Sequence[complex], closed: bool, size: float) -> float | None:
    """None if the path is not dense.

    More links could gain a little by looping around its corners, so it is only as great as the curve itself may need.
    """
    if not is_dense(targets, closed, size):
        return None
    steps = [end - start for start, end in pairwise([*targets, *targets[: 3 * closed]])]
    swing = max(map(_swing, steps, steps[1:], steps[2:]))
    return max(math.ceil(100 * swing / (size / 10)) / 100, LEAST_DETOUR)


def _swing(before: complex, step: complex, after: complex) -> float:
    """How far from a step its curve lies, if the step is shorter than its neighbours because it cuts a corner."""
    length = min(abs(before), abs(after))
    if length <= abs(step):
        return 0.0
    sine_of_half_the_turn = abs(after / abs(after) - before / abs(before)) / 2
    return length / 2 * min(math.sqrt(1 - (abs(step) / length) ** 2), sine_of_half_the_turn)
