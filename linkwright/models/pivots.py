"""Where the pivots of a function or a stroke stand. Such a problem has no points to give it a place and a scale."""

import math
from collections.abc import Iterable

from linkwright.models.base import closed, fault
from linkwright.models.constraints import Box, Constraints, common_corners, nearest_between

CRANK_PIVOT, OUTPUT_PIVOT = 0j, 100 + 0j


def with_pivots(constraints: Constraints, output_pivots: Iterable[str] | None) -> Constraints:
    """Fix each pivot that no box speaks of. `output_pivots` has the names that the output's may go by, if it turns."""
    crank, output = _boxes(constraints, output_pivots or ())
    changes = {}
    if not crank and _is_free(constraints, CRANK_PIVOT):
        changes["crank_pivot"] = Box.at(CRANK_PIVOT)
    if output_pivots is not None and not output and _is_free(constraints, OUTPUT_PIVOT):
        ground = constraints.lengths.ground if constraints.lengths else None
        if not ground:
            changes["output_pivot"] = Box.at(OUTPUT_PIVOT)
        elif changes:
            changes["output_pivot"] = Box(x=(closed(ground, least=0)[0], ground[1]), y=(0, 0))
    return constraints.model_copy(update=changes)


def nominal_pivots(constraints: Constraints, output_pivots: Iterable[str] | None) -> tuple[complex, complex, bool]:
    """A place for the crank's pivot and one for the output's within their boxes, and whether both are fixed there."""
    crank, output = (common_corners(constraints.envelope, *boxes) for boxes in _boxes(constraints, output_pivots or ()))
    first, second = _inside(*crank, CRANK_PIVOT, 0.25), _inside(*output, OUTPUT_PIVOT, 0.75)
    if first == second and output_pivots is not None:
        tries = [nearest_between(*output, first + OUTPUT_PIVOT * side) for side in (1, -1, 1j, -1j)]
        if (second := max(tries, key=lambda place: abs(place - first))) == first:
            raise fault("constraints.output_pivot", "is where the crank's pivot is. Move one of them")
    return first, second, crank[0] == crank[1] and output[0] == output[1]


def with_lever_ends(constraints: Constraints) -> Constraints:
    """Fix a lever's pivot, and its pin to the right of that, unless boxes or its length speak of them."""
    if not constraints.boxes_of("crank_pivot", True):
        constraints = constraints.model_copy(update={"crank_pivot": Box.at(CRANK_PIVOT)})
    low, high = common_corners(*constraints.boxes_of("crank_pivot", True).values())
    if low != high or constraints.boxes_of("crank_pin", False) or (constraints.lengths and constraints.lengths.crank):
        return constraints
    joints = (constraints.joints or {}) | {"crank_pin": Box.at(low + OUTPUT_PIVOT)}
    return constraints.model_copy(update={"joints": joints})


def lever_ends(constraints: Constraints) -> tuple[complex, complex, bool]:
    """As `nominal_pivots`, for a lever's pivot and its pin."""
    pivot = common_corners(*constraints.boxes_of("crank_pivot", True).values())
    pin, first = common_corners(*constraints.boxes_of("crank_pin", False).values()), _inside(*pivot, CRANK_PIVOT, 0.25)
    low, high = constraints.lengths.given().get("crank", (0, math.inf)) if constraints.lengths else (0, math.inf)
    second = _inside(*pin, first + min(max(abs(OUTPUT_PIVOT), low), high), 0.75)
    if first == second:
        raise fault("constraints.joints.crank_pin", "is where the crank's pivot is. Move one of them")
    return first, second, pivot[0] == pivot[1] and pin[0] == pin[1]


def may_coincide(constraints: Constraints, output_pivots: Iterable[str] | None) -> bool:
    crank, output = _boxes(constraints, output_pivots or ())
    low, high = common_corners(*crank, *output)
    return low.real <= high.real and low.imag <= high.imag


def _boxes(constraints: Constraints, output_pivots: Iterable[str]) -> tuple[list[Box], list[Box]]:
    output = [box for name in ("", *output_pivots) for box in constraints.boxes_of(name, True, True).values()]
    return list(constraints.boxes_of("crank_pivot", True).values()), output


def _is_free(constraints: Constraints, place: complex) -> bool:
    """Whether a pivot can stand there. If obstacles come near, the search finds it a place."""
    for obstacle in constraints.obstacles:
        xs, ys = zip(*obstacle.outline, strict=True)
        if min(xs) <= place.real <= max(xs) and min(ys) <= place.imag <= max(ys):
            return False
    return nearest_between(*common_corners(constraints.envelope), place) == place


def _inside(low: complex, high: complex, usual: complex, share: float) -> complex:
    nearest = nearest_between(low, high, usual)
    x, y = (
        least + share * (most - least) if math.isfinite(most - least) else otherwise
        for least, most, otherwise in ((low.real, high.real, nearest.real), (low.imag, high.imag, nearest.imag))
    )
    return complex(x, y)
