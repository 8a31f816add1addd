"""Orders the moving links in layers between a back and a front plate, so that none hits a pin that passes its layer."""

import math
from collections.abc import Collection, Mapping
from itertools import combinations

import numpy as np

from linkwright.errors import InputError
from linkwright.geometry import off_segment
from linkwright.linkages.chain import Chain
from linkwright.linkages.layering import Layering, Rules, any_layering
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.obstacles import bars_of, path_on
from linkwright.linkages.poses import Poses
from linkwright.models.base import input_error

CLEARANCE_SHARE = 1 / 6
"""The default clearance between a pin and a bar, as a share of the shortest link."""

Obstructions = Mapping[str, Collection[str]]
"""For each moving link, the pins that must not pass its layer."""


def gaps(chain: Chain, poses: Poses, reach: float = math.inf) -> dict[tuple[str, str], float]:
    """How near each moving link comes to each pin that it does not hold. A bar joins every two joints of a link.

    A pair is left out if the boxes round their paths are further apart than `reach`.
    """
    found, at = dict[tuple[str, str], float](), poses.positions
    lows = {joint: np.array([path.real.min(), path.imag.min()]) for joint, path in at.items()}
    highs = {joint: np.array([path.real.max(), path.imag.max()]) for joint, path in at.items()}
    pin_lows, pin_highs = (np.array([corners[pin] for pin in chain.pin_holders]) for corners in (lows, highs))
    for link in chain.hinges:
        joints = chain.links[link]
        low, high = np.min([lows[each] for each in joints], axis=0), np.max([highs[each] for each in joints], axis=0)
        are_far = (np.maximum(pin_lows - high, low - pin_highs) > reach).any(axis=1)
        others = zip(chain.pin_holders.items(), are_far, strict=True)
        pins = [pin for (pin, holders), is_far in others if not is_far and link not in holders]
        paths = np.array([at[pin] for pin in pins])
        bars = combinations(joints, 2) if pins else ()
        if nearest := [off_segment(paths, at[start], at[end]).min(axis=1) for start, end in bars]:
            found |= {(link, pin): float(gap) for pin, gap in zip(pins, np.min(nearest, axis=0), strict=True)}
    return found


def obstructions(linkage: Linkage, poses: Poses, clearance: float, width: float = 0, slack: float = 0) -> Obstructions:
    """A pin with its spacers is as wide as a bar. Only bars of some width count their slots."""
    chain, clearance = linkage.chain, max(clearance, width) - slack
    near = {pair for pair, gap in gaps(chain, poses, clearance).items() if gap < clearance}
    for bar in bars_of(linkage, poses, width, with_the_arm=True) if width else ():
        (patch,), others = bar.patches, (pin for pin, links in chain.pin_holders.items() if bar.link not in links)
        for pin in others if bar.ends[1] not in linkage.joints else ():
            path = path_on(linkage, poses, chain.holders[pin][0], linkage.joints[pin], seen_from=bar.link)
            if off_segment(path, *patch.points).min() < patch.radius + width / 2 - slack:
                near.add((bar.link, pin))
    return {link: [pin for pin in chain.pin_holders if (link, pin) in near] for link in chain.hinges}


def find_stack(chain: Chain, in_the_way: Obstructions) -> Layering | None:
    """Raises `InputError` if the search is given up, which takes dozens of links that are in each other's way."""
    pairs = [(link, pin) for link, pins in in_the_way.items() for pin in pins]
    try:
        return any_layering(Rules(list(in_the_way), chain.pin_holders, pairs, crowded_mounts=()))
    except InputError:
        cause = f"these {len(in_the_way)} links cross each other too often to tell whether they can be stacked"
        raise input_error("problem.constraints.stackable", f"{cause}. Set it to false to check the rest") from None
