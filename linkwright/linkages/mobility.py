"""Counts a linkage's freedoms by the rank of its Jacobian, which tells a spare link from one that locks.

Each piece of advice in a refusal has been tried on that Jacobian.
"""

import json
from collections.abc import Iterator

import numpy as np

from linkwright.errors import InputError
from linkwright.geometry import Reals, dot, unit
from linkwright.linkages.chain import listed
from linkwright.linkages.equations import SLACK, Equations
from linkwright.models.base import input_error

ASIDE, TRIES = 0.02, 8
"""How far, and in how many directions, a pose is left to find out whether it is only special."""
MOVES = 1e-3
"""Of a freedom of length 1, the share that a link must have to count as moving."""


def first_step(equations: Equations) -> tuple[Reals, Reals]:
    """A state with just one freedom, and that freedom. It is the drawn pose, unless that is a change point.

    Raises `InputError` if the linkage is locked or has a freedom too many.
    """
    drawn = np.zeros(equations.unknowns)
    free = _freedoms(_jacobian(equations, drawn)[: equations.count])
    if len(free) == 1:
        return drawn, free[0]
    ways = np.random.default_rng(0).normal(size=(TRIES * bool(len(free)), len(free))) @ free
    beside = (equations.nearest_pose(ASIDE * way / np.linalg.norm(way)) for way in ways)
    states = [state for state in beside if state is not None and np.linalg.norm(state) > ASIDE / 4]
    if not states:
        raise locked(equations)
    found = [(state, _freedoms(_jacobian(equations, state)[: equations.count])) for state in states]
    if single := [(state, free[0]) for state, free in found if len(free) == 1]:
        return min(single, key=lambda each: _turning(equations, *each))
    raise _too_free(equations, *max(found, key=lambda each: len(each[1])))


def locked(equations: Equations) -> InputError:
    jacobian = _jacobian(equations, np.zeros(equations.unknowns))
    if len(free := _freedoms(jacobian[: equations.count])):
        links = listed(_moving(equations, free))
        return input_error("joints", f"the linkage cannot move, because it is locked in line at {links}")
    cures = list(_cures(equations, jacobian))
    if gears := [cure for cure in cures if cure.startswith("gears")]:
        locking = f"{' and '.join(gears)} lock each other" if len(gears) > 1 else f"{gears[0]} locks the linkage"
        return input_error("gears", f"{locking}. Remove {'one' if len(gears) > 1 else 'it'}, or correct its ratio")
    if cures:
        advice = f"It would move without {'any one of ' * (len(cures) > 1)}{', '.join(cures)}"
        return input_error("links", f"the linkage is locked: it has a link or a slide too many. {advice}")
    message = f"the linkage is locked: {listed(equations.links[1:])} have more pins, slides and gears than they can"
    return input_error("links", f"{message} satisfy, and removing one link or slide is not enough")


def idle_input(equations: Equations, freedom: Reals) -> InputError:
    turning = [link for link, turn in zip(equations.links[1:], freedom[2::3], strict=True) if abs(turn) > MOVES]
    moving = _moving(equations, freedom[None])
    other = turning[0] if turning else equations.linkage.chain.links[moving[0]][0]
    cause = f"{equations.linkage.input.written!r} stands still, while {listed(moving)} can move"
    return input_error("input", f"{cause}. Make {other!r} the input, or free what holds this one")


def _too_free(equations: Equations, state: Reals, free: Reals) -> InputError:
    jacobian = _jacobian(equations, state)
    loose, name = _freedoms(jacobian[: equations.count + 1]), equations.linkage.input.written
    extra = "a freedom" if len(free) == 2 else f"{len(free) - 1} freedoms"
    held = "crank" if name == "crank" else "input"
    links = listed(_moving(equations, loose))
    message = f"the linkage has {extra} too many: with the {held} held, {links} can still move"
    turns = dict(zip(equations.links[1:], np.abs(loose[:, 2::3]).max(axis=0), strict=True))
    pinned = [link for link in turns if "ground" in map(equations.linkage.holder, equations.linkage.chain.links[link])]
    holdable = [link for link in pinned if turns[link] > MOVES]
    if len(loose) == 1 and holdable and equations.linkage.input.kind != "hand":
        gear = json.dumps({"driver": name, "follower": holdable[0], "ratio": 0}, ensure_ascii=False)
        return input_error("links", f"{message}. Add a link, or hold {holdable[0]!r} with {gear} in gears")
    return input_error("links", f"{message}. Add a link")


def _cures(equations: Equations, jacobian: Reals) -> Iterator[str]:
    """Each gear, slide or link without which there would be one freedom, in which the input moves other links."""
    count, linkage = equations.count, equations.linkage

    def is_cured(changed: Reals, removed: str = "") -> bool:
        free = _freedoms(changed)[:, : equations.unknowns]
        is_driven = len(free) == 1 and np.abs(jacobian[count : count + 2] @ free[0]).max() > MOVES
        return is_driven and len({*_moving(equations, free)} - {removed}) >= min(2, len(equations.links) - 2)

    for field in dict.fromkeys(field for field in equations.fields if field != "links"):
        if is_cured(jacobian[[row for row in range(count) if equations.fields[row] != field]]):
            yield field
    for link in equations.links[1:]:  # a link of two pins is as good as gone if it can stretch
        if len(pins := linkage.chain.pins(link)) == 2 and link not in linkage.input.parts:
            run, stretch = unit(linkage.joints[pins[1]] - linkage.joints[pins[0]]), np.zeros(count)
            for row, gap in enumerate(equations.gaps[: count - len(linkage.gears)]):
                sign = (gap.link == link) - (gap.other_link == link) if gap.joint == pins[1] else 0
                stretch[row] = sign * dot(complex(gap.direction), run)
            if is_cured(np.c_[jacobian[:count], stretch], link):
                yield repr(link)


def _jacobian(equations: Equations, state: Reals) -> Reals:
    return np.asarray(equations.evaluate(state[None])[1][0])


def _freedoms(jacobian: Reals) -> Reals:
    """The rows are a basis of the motions that the constraints allow."""
    _, sizes, ways = np.linalg.svd(np.vstack([jacobian, np.zeros(jacobian.shape[1])]))
    return np.asarray(ways[np.count_nonzero(sizes > SLACK) :])


def _moving(equations: Equations, freedoms: Reals) -> list[str]:
    shares = np.abs(freedoms).reshape(len(freedoms), -1, 3).max(axis=(0, 2))
    return [link for link, share in zip(equations.links[1:], shares, strict=True) if share > MOVES]


def _turning(equations: Equations, state: Reals, freedom: Reals) -> float:
    """How fast the links turn in all, beside the input."""
    rate = np.linalg.norm(_jacobian(equations, state)[equations.count :][:2] @ freedom)
    return float(np.abs(freedom[2::3]).sum() / (rate + 1e-9))
