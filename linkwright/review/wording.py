"""A problem and its figures, in words."""

from collections.abc import Iterator

import numpy as np

from linkwright.drawings.scene import Scene
from linkwright.models.design import METRICS, TRADE_OFFS
from linkwright.models.problem import Problem
from linkwright.verification.trial import SLACK

UNITS = {"mm": "millimetres", "cm": "centimetres", "m": "metres", "in": "inches", None: "the unit of the request"}

Row = dict[str, str]
"""A table's cells, by their headings."""


def written(scene: Scene, value: float, unit: str = "length", digits: int = 4) -> str:
    """A figure with its unit, which is a `Unit` or "miss". What the check would pass as rounding is written as 0."""
    assert scene.problem
    unit = ("°" if scene.problem.output_turns else "length") if unit == "miss" else unit
    rounding = SLACK * scene.problem.size if unit == "length" else np.degrees(SLACK)
    figure = np.format_float_positional(0 if abs(value) < rounding else value, digits, fractional=False, trim="-")
    return f"{figure} {scene.units or ''}".strip() if unit == "length" else figure + unit


def request_in_words(problem: Problem) -> Iterator[str]:
    count, unit = len(problem.targets), f" {problem.units}" if problem.units else ""
    output, amount = ("slide", unit) if problem.output_slides else ("turn", "°")
    span = f"{problem.spread:.4g}"
    yield {
        "path": f"The tracer must pass {count:,} points in order, which span {span}{unit}.",
        "motion": f"The tracer's link must take {count:,} poses in order, each a place and an orientation.",
        "line": f"The tracer must keep to a straight line of {span}{unit}, from the first target to the second.",
        "function": f"The output must {output} through {count:,} given values, which span {span}{amount}.",
        "stroke": f"The output must {output} back and forth through {span}{amount}, while the crank goes round.",
    }[problem.task]
    if problem.time_ratio:
        yield f"Its slow stroke must take {problem.time_ratio:g} times as long as its quick one."
    if problem.closed:
        yield "The motion goes on from the last target to the first, in one turn of the crank."
    if problem.timing:
        yield f"The crank's angle is prescribed at {len(problem.timing.given):,} of the targets."
    for body in problem.bodies or ():
        yield f"The {body.link} carries a body of {len(body.outline)} corners."
    kinds = " or ".join(problem.mechanisms).replace("custom", "linkage that was given")
    yield f"The search was for the {kinds} whose {METRICS[problem.objective]} is least."
    if problem.weights:
        yield "The targets' misses count by their weights."
    if problem.trade_off:
        yield f"That was traded against the {TRADE_OFFS[problem.trade_off].label}."
    yield f"Lengths are in {UNITS[problem.units]}, and angles are counter-clockwise from +x."
