"""Changes a linkage's lengths by name. Its joints state it, so they must be placed again."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from linkwright.geometry import cross, unit
from linkwright.linkages.chain import Slide, listed
from linkwright.linkages.linkage import Linkage
from linkwright.models.base import input_error, suggest
from linkwright.models.constraints import spellings

AGREEMENT = 1e-5
"""The share of the longest length by which a stated figure may differ from the joints."""

Pair = tuple[str, str] | Slide
Places = dict[str, complex]


def pair_named(linkage: Linkage, name: str, field: str) -> Pair:
    known = spellings(linkage.named_pairs)
    if name not in known:
        raise input_error(field, f"this linkage has no length {name!r:.80}; {suggest(name, linkage.named_pairs)}")
    return known[name]


def with_lengths(linkage: Linkage, lengths: Mapping[str, float]) -> Linkage:
    """The other lengths, the crank's pivot and the assembly modes stay. So does the crank's angle, if it can."""
    edits = {pair_named(linkage, name, f"set.{name}"): length for name, length in lengths.items()}
    for name, length in lengths.items():
        pair = pair_named(linkage, name, "set")
        if length < 1e-9 * linkage.crank and not (isinstance(pair, Slide) or "tracer" in pair):
            raise input_error(f"set.{name}", "a link needs some length")
    holes = {link: _reshaped(linkage, link, edits) for link in linkage.chain.links}
    if not linkage.has_dyads:
        if edited := linkage.put_together(holes):
            return edited
        raise input_error("set", "with these lengths, the links cannot be put together near the given pose")
    turns = np.radians(np.arange(1, 1441) // 2 * (-1.0) ** np.arange(1440) / 4)  # outwards from the drawn pose
    cosines = np.nan_to_num(linkage.poses(linkage.start + turns, holes=holes).greatest_cosines(), nan=math.inf)
    if not (cosines < 1).any():
        raise input_error("set", "with these lengths, the links cannot be put together at any angle of the crank")
    return linkage.at(linkage.start + turns[np.argmax(cosines < 1)], holes)


def contradictions(
    linkage: Linkage,
    lengths: Mapping[str, float] | None,
    dimensions: Mapping[str, Mapping[str, tuple[float, float]]] | None,
) -> Iterator[str]:
    """In words, where a document's lengths or dimensions are not those of its joints."""
    own, slack = linkage.lengths, AGREEMENT * max(linkage.lengths.values())
    for name, length in (lengths or {}).items():
        if name in own and abs(length - own[name]) > slack:
            yield (
                f"lengths.{name} is {length:g}, but the joints make it {own[name]:.6g}, and they are what counts. "
                f"To make the edit, check the design with --set {name}={length:g}, or with `set` in Python or HTTP."
            )
    for link, holes in linkage.dimensions().items() if dimensions else ():
        stated = (dimensions or {}).get(link, {})
        if moved := [joint for joint in holes if joint in stated and math.dist(holes[joint], stated[joint]) > slack]:
            yield (
                f"dimensions.{link} does not have {listed(moved)} where the joints do, and they are what counts. "
                "To make the edit, move the joint, or check the design with --set and the name of a length."
            )


def _reshaped(linkage: Linkage, link: str, edits: Mapping[Pair, float]) -> Places:
    """Each joint is placed from those before it. Where it cannot keep all its lengths, it keeps the edited ones."""
    lengths = {pair: linkage.lengths[name] for name, pair in linkage.named_pairs.items()}
    joints = sorted(linkage.chain.links[link], key=lambda joint: (joint != "crank_pivot", joint != "crank_pin"))
    places = dict(linkage.joints)
    for number, joint in enumerate(joints if any({*pair} <= {*joints} for pair in edits) else ()):
        pairs = [(other, pair) for other in joints[:number] for pair in lengths if {*pair} == {joint, other}]
        wanted = [(other, edits[pair]) for other, pair in pairs if pair in edits]
        kept = [(other, lengths[pair]) for other, pair in pairs if pair not in edits]
        tries = (_placed(linkage.joints, places, joint, distances[:2]) for distances in (wanted + kept, wanted))
        if len(wanted) > 2 or (place := next((each for each in tries if each is not None), None)) is None:
            raise input_error("set", f"no place for {joint!r} on {link!r} has all these lengths")
        places[joint] = place
    for slide, length in edits.items():
        if isinstance(slide, Slide) and slide.link == link:
            offset = linkage.offset(slide)
            places[slide.joint] += 1j * linkage.directions[slide] * (math.copysign(length, offset) - offset)
    return places


def _placed(
    drawn: Mapping[str, complex], places: Places, joint: str, distances: list[tuple[str, float]]
) -> complex | None:
    """At its distances from up to two other joints, and on the same side of them as before."""
    if not distances:
        return drawn[joint]
    (first, near), (second, far) = distances[0], distances[-1]
    if first == second or not (span := abs(places[second] - places[first])):
        return places[first] + near * unit(drawn[joint] - drawn[first])
    along = (near * near - far * far + span * span) / (2 * span)
    if abs(along) > near * (1 + 1e-9):
        return None
    side = float(cross(drawn[second] - drawn[first], drawn[joint] - drawn[first]))
    across = math.copysign(math.sqrt(max(near * near - along * along, 0)), side)
    return places[first] + complex(along, across) * unit(places[second] - places[first])
