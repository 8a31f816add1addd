"""The changes to a problem that are worth a trial: each constraint loosened, and two more links."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, NamedTuple

from linkwright.models.base import is_set
from linkwright.models.constraints import RULES
from linkwright.models.mechanisms import DYAD_COUNTS
from linkwright.models.problem import Problem

MORE_LINKS = "mechanism"
LARGER = {1: "six-bar", 2: "eight-bar"}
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
        yield Change(MORE_LINKS, words, {"mechanism": larger}, MANY_STARTS)
    for name, rule in RULES.items():
        given, loosening = getattr(problem.constraints, name), rule.loosening
        if not (loosening and problem.task in loosening.tasks) or given == loosening.to or not is_set(given):
            continue
        if name == "full_rotation" and (problem.closed or problem.task == "stroke"):
            continue  # the crank goes round anyway
        if loosening.factor and not given:
            continue
        value = float(f"{loosening.factor * given:.3g}") if loosening.factor else loosening.to
        usual = problem.usual_detour if name == "max_detour" else rule.buildable
        words, starts = loosening.words.format(value), MANY_STARTS if loosening.opens_other_designs else FEW_STARTS
        is_default = problem.constraints.defaults == "buildable" and given == usual
        yield Change(name, words, {"constraints": {name: value}}, starts, is_default)
