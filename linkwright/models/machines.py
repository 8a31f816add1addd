"""Refuses a problem whose input, struts and loads make no sense, whatever its chain."""

from typing import TYPE_CHECKING

from linkwright.models.base import fault
from linkwright.models.mechanisms import SLIDING_OUTPUT

if TYPE_CHECKING:
    from linkwright.models.problem import Problem


def check_machine(problem: "Problem") -> None:
    limits, has_masses = problem.constraints, bool(problem.masses or problem.link_density)
    if has_masses and not problem.units:
        raise fault("units", "is required, because there are masses. Give mm, cm, m or in", "required")
    for name in ("gravity", "speed_rpm") if not has_masses else ():
        if getattr(problem, name):
            raise fault(name, "has no meaning without masses or a link_density", "no_meaning")
    about_forces = {name: getattr(problem, name) == "input_force" for name in ("minimise", "trade_off")}
    about_forces |= {f"constraints.{name}": getattr(limits, name) for name in ("max_input_force", "max_pin_force")}
    for name in (name for name, is_asked in about_forces.items() if is_asked and not problem.has_forces):
        raise fault(name, "has no meaning without a load, a mass or a spring", "no_meaning")
    if problem.has_other_input and (limits.max_sensitivity or problem.trade_off == "sensitivity"):
        name = "constraints.max_sensitivity" if limits.max_sensitivity else "trade_off"
        raise fault(name, "the search takes the sensitivity only where the crank is the input", "unsupported")
    if "lever" in problem.mechanisms and not problem.is_a_lever and problem.drives_output:
        raise fault("mechanism", "a lever's output is its crank, so it cannot be compared with others here")
    if problem.is_a_lever and problem.task == "stroke":
        raise fault("mechanism", "a lever never turns back, so it cannot make a stroke. Ask for a function")
    if problem.load and problem.load.output and SLIDING_OUTPUT in problem.mechanisms and len(problem.mechanisms) > 1:
        raise fault(
            "load.output", f"would be a force on a {SLIDING_OUTPUT} and a torque on the others. Ask for one kind"
        )
    for index, load in enumerate(problem.loads or ()):
        first, last = load.targets or (1, 2)
        if max(first, last) > len(problem.targets) or first == last:
            raise fault(f"loads[{index}].targets", f"must be two different targets, from 1 to {len(problem.targets)}")
        if first > last and not problem.whole_turn:
            raise fault(f"loads[{index}].targets", "wraps round, which only a closed path or a whole turn does")
    if values := problem.timing and problem.timing.input_values:
        if not (strut := problem.input_strut):
            raise fault("timing.input_values", "are the lengths of a strut, so the input must name one", "no_meaning")
        for value in (it for it in values if it and not strut.closed <= it <= strut.closed + strut.stroke):
            stroke = f"from {strut.closed:g} to {strut.closed + strut.stroke:g}"
            raise fault(
                "timing.input_values", f"{value:g} is outside the stroke of {problem.input}, which runs {stroke}"
            )
