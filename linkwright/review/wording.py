"""A problem and its figures, in words."""

from collections.abc import Iterator

import numpy as np

from linkwright.drawings.equipment import is_spring
from linkwright.drawings.quantities import Terms, amount, interval, name_of
from linkwright.drawings.scene import Scene
from linkwright.linkages.dynamics import masses_of
from linkwright.models.analysis import AnalysisRequest
from linkwright.models.design import METRICS, TRADE_OFFS
from linkwright.models.equipment import GRAVITY, TargetedLoad
from linkwright.models.problem import Problem
from linkwright.tasks.runs import unit_name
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
    unit = {"length": scene.terms.length_unit, "force": unit_name(scene.problem, "force")}.get(unit, unit)
    return figure + unit if unit in "°" else f"{figure} {unit}"


def equipment_in_words(scene: Scene) -> Iterator[str]:
    linkage, unit = scene.linkage, scene.terms.length_unit
    if not linkage.is_cranked:
        yield f"The input is the {scene.terms.input[0].lower()}{scene.terms.input[1:]}."
    for name, strut in linkage.struts.items():
        (end, base), stroke = strut.length.parts, interval((strut.closed, strut.closed + strut.stroke), unit)
        forces = f"{amount(strut.force, 'N')} at its full length, and {amount(strut.force * strut.progression, 'N')}"
        kind, push = "spring" if is_spring(linkage, name) else "cylinder", f" It pushes with {forces} when closed."
        yield f"The {kind} {name} joins {base} and {end}, and runs from {stroke}.{push if strut.force else ''}"
    for driver, follower, ratio in linkage.gears:
        each, change = (("degree", "°") if it.turns else (scene.units or "unit", unit) for it in (driver, follower))
        moves = f"moves by {amount(ratio, change[1])} for each {each[0]} of {name_of(driver)}" if ratio else "is held"
        yield f"The {name_of(follower)} {moves}."


def _along(vector: tuple[float, float], unit: str) -> str:
    return f"{amount(vector[0], unit, 6)} along x and {amount(vector[1], unit, 6)} along y"


def _loads_in_words(terms: Terms, duty: AnalysisRequest | Problem) -> Iterator[str]:
    load = duty.load
    if load and load.force:
        yield f"The tracer bears a force of {_along(load.force, 'N')}."
    elif load and terms.output_unit == "°":
        yield f"The output bears a counter-clockwise torque of {amount(load.output, terms.torque_unit, 6)}."
    elif load:
        yield f"The output bears a force of {amount(load.output, 'N', 6)} along its guide."
    for each in duty.loads or ():
        parts = [f"{_along(each.force, 'N')}, at {each.at}"] if each.force else []
        parts += [f"a torque of {amount(each.torque, terms.torque_unit, 6)}"] if each.torque else []
        if isinstance(each, TargetedLoad):
            when = " from target {} to target {}".format(*each.targets) if each.targets else ""
        else:
            when = f" while the input's value is from {terms.span(each.input_range)}" if each.input_range else ""
        yield f"The {each.link} bears {', and '.join(parts) or 'nothing'}{when}."


def duty_in_words(scene: Scene, duty: AnalysisRequest) -> Iterator[str]:
    yield from _loads_in_words(Terms(scene.linkage, duty.units), duty)
    if masses := [f"{mass.link} {amount(mass.kg, 'kg')}" for mass in masses_of(scene.linkage, duty)]:
        yield f"The masses are: {', '.join(masses)}. Gravity is {_along(duty.gravity or GRAVITY, 'm/s²')}."
        yield f"Inertia counts at a steady {duty.speed_rpm:g} rpm." if duty.speed_rpm else "Inertia is left out."
    yield "The pins have no friction." if masses else "The links have no mass, and the pins no friction."


def _machine_in_words(problem: Problem, terms: Terms) -> Iterator[str]:
    if problem.has_other_input:
        yield f"It is driven by the {terms.input[0].lower()}{terms.input[1:]}."
    for name, strut in (problem.struts or {}).items():
        stroke = interval((strut.closed, strut.closed + strut.stroke), terms.length_unit)
        push = f", with a force of {interval(strut.forces, 'N')} at its full length" if any(strut.forces) else ""
        yield f"The strut {name} goes between {' and '.join(strut.between)}, and runs from {stroke}{push}."
    for mass in problem.masses or ():
        yield f"The {mass.link} carries {amount(mass.kg, 'kg')} at ({mass.at[0]:g}, {mass.at[1]:g})."
    if problem.link_density:
        yield f"The bars weigh {amount(problem.link_density, f'kg/{problem.units}')}."
    if problem.speed_rpm:
        yield f"The input turns at {problem.speed_rpm:g} rpm."
    yield from _loads_in_words(terms, problem)


def request_in_words(problem: Problem, terms: Terms) -> Iterator[str]:
    count, unit = len(problem.targets), f" {problem.units or 'units'}"
    output, of_output = ("slide", unit) if problem.output_slides else ("turn", "°")
    span = f"{problem.spread:.4g}"
    yield {
        "path": f"The tracer must pass {count:,} points in order, which span {span}{unit}.",
        "motion": f"The tracer's link must take {count:,} poses in order, each a place and an orientation.",
        "line": f"The tracer must keep to a straight line of {span}{unit}, from the first target to the second.",
        "function": f"The output must {output} through {count:,} given values, which span {span}{of_output}.",
        "stroke": f"The output must {output} back and forth through {span}{of_output}, while the crank goes round.",
    }[problem.task]
    if problem.time_ratio:
        yield f"Its slow stroke must take {problem.time_ratio:g} times as long as its quick one."
    if problem.closed:
        yield "The motion goes on from the last target to the first, in one turn of the crank."
    if timing := problem.timing:
        given = sum(value is not None for value in timing.input_values or timing.crank_angles_deg or ())
        what = f"length of {problem.input}" if timing.input_values else "crank's angle"
        yield f"The {what} is prescribed at {given:,} of the targets."
    yield from _machine_in_words(problem, terms)
    for body in problem.bodies or ():
        yield f"The {body.link} carries a body of {len(body.outline)} corners."
    kinds = " or ".join(problem.mechanisms).replace("custom", "linkage that was given")
    yield f"The search was for the {kinds} whose {METRICS[problem.objective]} is least."
    if problem.weights:
        yield "The targets' misses count by their weights."
    if problem.trade_off:
        yield f"That was traded against the {TRADE_OFFS[problem.trade_off].label}."
    yield f"Lengths are in {UNITS[problem.units]}, and angles are counter-clockwise from +x."
