"""Orders the moving links in layers between a back and a front plate, so that none hits a pin that passes its layer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from linkwright.geometry import off_segment
from linkwright.linkages.chain import Chain
from linkwright.linkages.poses import Poses

BACK, FRONT = "back", "front"
CLEARANCE_SHARE = 1 / 6
"""The default clearance between a pin and a bar, as a share of the shortest link."""

Obstructions = Mapping[str, Collection[str]]
"""For each moving link, the pins that must not pass its layer."""


@dataclass(frozen=True)
class Stack:
    order: tuple[str, ...]
    """The moving links, from the back to the front."""
    mounts: dict[str, str]
    """The plate that carries each pin of the ground."""


def gaps(chain: Chain, poses: Poses) -> dict[tuple[str, str], float]:
    """How near each moving link comes to each pin that it does not hold. A bar joins every two joints of a link."""
    found, at = dict[tuple[str, str], float](), poses.positions
    for link in chain.hinges:
        pins = [pin for pin, holders in chain.pin_holders.items() if link not in holders]
        paths = np.array([at[pin] for pin in pins])
        bars = combinations(chain.links[link], 2) if pins else ()
        if nearest := [off_segment(paths, at[start], at[end]).min(axis=1) for start, end in bars]:
            found |= {(link, pin): float(gap) for pin, gap in zip(pins, np.min(nearest, axis=0), strict=True)}
    return found


def obstructions(chain: Chain, poses: Poses, clearance: float) -> Obstructions:
    near = [pair for pair, gap in gaps(chain, poses).items() if gap < clearance]
    return {link: [pin for other, pin in near if other == link] for link in chain.hinges}


def find_stack(chain: Chain, in_the_way: Obstructions) -> Stack | None:
    """Whether a link may go on top depends only on the set of links below it, so this is a walk through those sets."""
    mounted = [pin for pin, holders in chain.pin_holders.items() if "ground" in holders]
    contested = [pin for pin in mounted if any(pin in pins for pins in in_the_way.values())]
    for plates in product((BACK, FRONT), repeat=len(contested)):
        mounts = dict.fromkeys(mounted, BACK) | dict(zip(contested, plates, strict=True))
        orders: dict[frozenset[str], tuple[str, ...]] = {frozenset(): ()}
        for _ in in_the_way:
            orders = {
                below | {link}: (*order, link)
                for below, order in orders.items()
                for link, pins in in_the_way.items()
                if link not in below and not any(_passes(chain, pin, below, mounts) for pin in pins)
            }
        if orders:
            return Stack(next(iter(orders.values())), mounts)
    return None


def _passes(chain: Chain, pin: str, below: frozenset[str], mounts: Mapping[str, str]) -> bool:
    """Whether a pin has holders on both sides of the gap above some links."""
    sides = {mounts[pin] == BACK if link == "ground" else link in below for link in chain.pin_holders[pin]}
    return len(sides) == 2
