"""The changes to a problem that are worth a trial: a constraint loosened, room for a strut, and two more links."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, NamedTuple

from linkwright.models.base import is_set
from linkwright.models.constraints import RULES
from linkwright.models.mechanisms import DYAD_COUNTS
from linkwright.models.problem import Problem

MORE_LINKS = "mechanism"
LARGER = {1: "six-bar", 2: "eight-bar", 3: "ten-bar"}
DERIVED_DEFAULTS = {"max_length", "max_detour"}
FEW_STARTS, MANY_STARTS = 12, 48


class Change(NamedTuple):
    name: str
    """The field that it changes."""
    words: str
    """They follow the word "with"."""
    fields: dict[str, Any]
    starts: int
    is_of_a_default: bool = False
    is_dear: bool = False
    """It is tried only in a job with more than the usual effort."""

    def applied_to(self, problem: Problem) -> dict[str, Any]:
        document = problem.model_dump(exclude={"trade_off"})
        return document | self.fields | {"constraints": document["constraints"] | self.fields.get("constraints", {})}

    def keeping_defaults(self, problem: Problem) -> dict[str, Any]:
        """Its fields, and each default that the trial kept although it would change with them."""
        fields, document = deepcopy(self.fields), self.applied_to(problem)
        for name in sorted(DERIVED_DEFAULTS - fields.get("constraints", {}).keys()):
            kept = document["constraints"][name]
            without = {other: value for other, value in document["constraints"].items() if other != name}
            if kept and getattr(Problem.parse(document | {"constraints": without}).constraints, name) != kept:
                fields.setdefault("constraints", {})[name] = kept
        return fields


def changes_to(problem: Problem) -> Iterator[Change]:
    if larger := LARGER.get(max(DYAD_COUNTS.get(name, 0) for name in problem.mechanisms)):
        words = f"two more links, as a{'n' * (larger[0] == 'e')} {larger}"
        yield Change(MORE_LINKS, words, {"mechanism": larger}, MANY_STARTS, is_dear=larger == "ten-bar")
    yield from _changes_to_struts(problem)
    for name, rule in RULES.items():
        given, loosening = getattr(problem.constraints, name), rule.loosening
        if not (loosening and problem.task in loosening.tasks) or given == loosening.to or not is_set(given):
            continue
        if name == "full_rotation" and (problem.closed or problem.task == "stroke"):
            continue  # the crank goes round anyway
        if name == "joints" and problem.struts:
            continue  # a mount cannot go just anywhere, so its box is widened instead
        if loosening.factor and not given:
            continue
        value = float(f"{loosening.factor * given:.3g}") if loosening.factor else loosening.to
        usual = problem.usual_detour if name == "max_detour" else rule.buildable
        words, starts = loosening.words.format(value), MANY_STARTS if loosening.opens_other_designs else FEW_STARTS
        is_default = problem.constraints.defaults == "buildable" and given == usual
        yield Change(name, words, {"constraints": {name: value}}, starts, is_default)


def _changes_to_struts(problem: Problem) -> Iterator[Change]:
    document = problem.model_dump(mode="json")
    struts, boxes = document.get("struts", {}), document["constraints"].get("joints", {})
    for name, strut in struts.items():
        if not (name == problem.input and problem.timing and problem.timing.input_values):
            longer = strut | {"stroke": float(f"{1.25 * strut['stroke']:.3g}")}
            words = f"a stroke of {longer['stroke']:g} for {name}"
            yield Change(f"struts.{name}.stroke", words, {"struts": struts | {name: longer}}, FEW_STARTS)
        own = {end: boxes[f"{name}_{end}"] for end in ("base", "end") if f"{name}_{end}" in boxes}
        for end, box in own.items():
            if (wider := {axis: _widened(*bounds) for axis, bounds in box.items()}) != box:
                words, joints = f"a box for {name}_{end} that is half as wide again", boxes | {f"{name}_{end}": wider}
                yield Change(f"joints.{name}_{end}", words, {"constraints": {"joints": joints}}, FEW_STARTS)
        if strut["force"] and name != problem.input and (twin := f"{name}_2") not in struts:
            joints = boxes | {f"{twin}_{end}": box for end, box in own.items()}
            fields = {"struts": struts | {twin: strut}, "constraints": {"joints": joints or None}}
            yield Change(f"struts.{twin}", f"a second spring like {name}, in a place of its own", fields, MANY_STARTS)


def _widened(low: float | None, high: float | None) -> list[float | None]:
    return [low, high] if low is None or high is None else [low - (high - low) / 4, high + (high - low) / 4]
