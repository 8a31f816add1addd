"""The changes to a problem that are worth a trial: each constraint loosened, and two more links."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from linkwright.models.constraints import BUILDABLE
from linkwright.models.mechanisms import DYAD_COUNTS
from linkwright.models.problem import Problem

MORE_LINKS = "mechanism"
LARGER = {1: "six-bar", 2: "eight-bar"}
FEW_STARTS, MANY_STARTS = 12, 48
"""For a change that mostly lets the present designs go further, and for one that opens up other ones."""
LIFTED = {
    "max_detour": "the tracer free to swing out between the targets",
    "crank_shortest": "a link that is shorter than the crank",
    "lengths": "no bounds on single lengths",
    "crank_pivot": "the crank's pivot free",
    "output_pivot": "the output's pivot free",
    "ground_pivots": "the ground's pivots free",
    "joints": "the joints free of their boxes",
    "envelope": "no envelope",
    "keep_out": "no obstacles",
    "crank_sweep_deg": "the crank's sweep free",
    "coupler_turn_deg": "the coupler free to turn",
    "max_sensitivity": "no bound on the sensitivity",
    "round_to": "dimensions that are not rounded",
}
DOUBLED = ("max_length", "max_relative_length", "max_length_ratio")


class Change(NamedTuple):
    name: str
    """The field that it changes."""
    words: str
    """They follow the word "with"."""
    fields: dict[str, Any]
    starts: int
    is_of_a_default: bool = False

    def applied_to(self, problem: Problem) -> dict[str, Any]:
        document = problem.model_dump()
        return document | self.fields | {"constraints": document["constraints"] | self.fields.get("constraints", {})}


def changes_to(problem: Problem) -> list[Change]:
    changes = list(_loosened(problem))
    larger = LARGER.get(max(DYAD_COUNTS.get(name, 0) for name in problem.mechanisms))
    if larger:
        changes.insert(
            0,
            Change(
                MORE_LINKS,
                f"two more links, as a{'n' * (larger[0] == 'e')} {larger}",
                {"mechanism": larger},
                MANY_STARTS,
            ),
        )
    return changes


def _loosened(problem: Problem) -> Iterator[Change]:
    given, defaults = problem.constraints, BUILDABLE | {"stackable": True, "max_detour": problem.usual_detour}

    def change(name: str, value: Any, words: str, starts: int = FEW_STARTS) -> Change:
        usual = defaults.get(name) if given.defaults == "buildable" else None
        return Change(name, words, {"constraints": {name: value}}, starts, getattr(given, name) == usual)

    if given.full_rotation and not (problem.closed or problem.task == "stroke"):
        yield change("full_rotation", False, "a crank that only rocks", MANY_STARTS)
    if angle := given.min_transmission_angle_deg:
        yield change(
            "min_transmission_angle_deg", round(angle * 2 / 3, 1), f"a transmission angle down to {angle * 2 / 3:.3g}°"
        )
    for name in (name for name in DOUBLED if getattr(given, name)):
        value = float(f"{2 * getattr(given, name):.3g}")
        yield change(name, value, f"{'a length ratio' if 'ratio' in name else 'lengths'} twice as great")
    if given.stackable:
        yield change("stackable", False, "links that cannot be stacked in layers")
    if given.direction in ("cw", "ccw"):
        yield change("direction", "either", "a crank that may turn either way", MANY_STARTS)
    placing = ("crank_pivot", "output_pivot") if problem.drives_output else ()  # which change no angle
    yield from (
        change(name, None, words) for name, words in LIFTED.items() if getattr(given, name) and name not in placing
    )
