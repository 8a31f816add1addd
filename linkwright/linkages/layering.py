"""Puts the links into the fewest layers, given what must not meet.

The stack is filled from the back. A pin passes the next layer if it has holders both among the links already placed
and among the rest, so what may come next depends only on the set that is placed. The search goes depth first through
those sets, and remembers the ones that led nowhere. Sets of links are bit masks.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, dropwhile
from operator import or_

from linkwright.models.base import input_error
from linkwright.models.rules import Side

MOST_STEPS = 60_000  # of one search, which bounds the time that a linkage of dozens of links can take

Names = tuple[str, str]


@dataclass(frozen=True)
class Rules:
    links: Sequence[str]
    """The moving links."""
    holders: Mapping[str, Collection[str]]
    """The links that each pin passes through, which may include the ground."""
    obstructions: Sequence[Names]
    """A link, and a pin that must not pass its layer."""
    crowded_mounts: Sequence[Names]
    """Two pins that cannot share a plate."""


@dataclass(frozen=True)
class Layering:
    layers: Mapping[str, int]
    mounts: Mapping[str, Side]
    is_least: bool = False
    """Whether the search has ruled out fewer layers."""

    @property
    def count(self) -> int:
        return max(self.layers.values())

    def plate_layer(self, side: Side) -> int:
        return 0 if side == "back" else self.count + 1

    def layer_of(self, link: str, pin: str) -> int:
        """Where a link holds a pin. The ground does so in one of the plates."""
        return self.plate_layer(self.mounts[pin]) if link == "ground" else self.layers[link]

    def span(self, pin: str, holders: Collection[str]) -> range:
        held = [self.layer_of(link, pin) for link in holders]
        return range(min(held), max(held) + 1)


class _OutOfStepsError(Exception):
    """The search has taken as long as it may."""


def any_layering(rules: Rules) -> Layering | None:
    """One with a layer for each link. Whenever there is a layering at all, there is one of this kind."""
    search = _Search(rules, list(combinations(rules.links, 2)))
    try:
        return next(filter(None, (search.within(len(rules.links), mounts) for mounts in search.mountings())), None)
    except _OutOfStepsError:
        cause = f"the search for an order of these {len(rules.links)} links was given up, as there are too many"
        raise input_error("links", f"{cause}. Build the linkage in sections, or with narrower links") from None


def fewest_layers(rules: Rules, meeting: Collection[Names], best: Layering) -> Layering:
    """Improve on the answer of `any_layering`, which has ruled out the mountings before its own.

    Links that are `meeting` cannot share a layer. A tie goes to fewer front mounts.
    """
    search, first_mounts = _Search(rules, meeting), best.mounts
    try:
        for mounts in dropwhile(lambda mounts: mounts != first_mounts, search.mountings()):
            while better := search.within(best.count - 1, mounts):
                best = better
    except _OutOfStepsError:
        return best
    return Layering(best.layers, best.mounts, is_least=True)


class _Search:
    def __init__(self, rules: Rules, meeting: Collection[Names]) -> None:
        self._rules, self._steps = rules, 0
        self._bits = bits = {link: 1 << index for index, link in enumerate(rules.links)}
        self._held = {pin: sum(bits.get(link, 0) for link in links) for pin, links in rules.holders.items()}
        self._apart = dict.fromkeys(bits.values(), 0)
        for first, second in meeting:
            self._apart[bits[first]] |= bits[second]
            self._apart[bits[second]] |= bits[first]
        self._back, self._front = 1 << len(bits), 2 << len(bits)
        self._in_the_way: dict[int, list[int]] = {}
        """For each link, the holders of every pin that must not pass it, with the plates as two further links."""
        self._too_few: dict[int, int] = {}
        """For each set of placed links, the most further layers that are known not to suffice."""

    def mountings(self) -> Iterator[dict[str, Side]]:
        """Fewest front mounts first. A stack works as well back to front, so the crank is always driven from behind."""
        rules = self._rules
        mounted = [pin for pin, links in rules.holders.items() if "ground" in links]
        contested = {pin for _, pin in rules.obstructions} | {pin for pins in rules.crowded_mounts for pin in pins}
        free = [pin for pin in mounted if pin in contested and pin != "crank_pivot"]
        for count in range(len(free) + 1):
            for in_front in combinations(free, count):
                self._step()
                mounts: dict[str, Side] = {pin: "front" if pin in in_front else "back" for pin in mounted}
                if all(mounts[first] != mounts[second] for first, second in rules.crowded_mounts):
                    yield mounts

    def within(self, most_layers: int, mounts: Mapping[str, Side]) -> Layering | None:
        plates = {pin: self._back if side == "back" else self._front for pin, side in mounts.items()}
        self._in_the_way, self._too_few = {bit: [] for bit in self._apart}, {}
        for link, pin in self._rules.obstructions:
            self._in_the_way[self._bits[link]].append(self._held[pin] | plates.get(pin, 0))
        groups = self._fill(self._back, most_layers)
        if groups is None:
            return None
        numbered = list(enumerate(groups, 1))
        return Layering({link: at for at, group in numbered for link, bit in self._bits.items() if bit & group}, mounts)

    def _fill(self, placed: int, layers_left: int) -> list[int] | None:
        """The links of each further layer."""
        if placed == self._front - 1:
            return []
        self._step()
        if layers_left <= self._too_few.get(placed, 0):
            return None
        blockers = self._blockers(placed)
        has_room = all((held & ~placed).bit_count() <= layers_left for held in self._held.values())
        if has_room and not _is_deadlocked(blockers):
            ready = [link for link, others in blockers.items() if not others]
            for group in self._groups(ready):
                if (rest := self._fill(placed | group, layers_left - 1)) is not None:
                    return [group, *rest]
        self._too_few[placed] = layers_left
        return None

    def _blockers(self, placed: int) -> dict[int, int]:
        """For each link that is left, those that must come before it, to end the pins that now pass in its way."""
        return {
            link: reduce(or_, (held for held in pins if held & placed), 0) & ~placed
            for link, pins in self._in_the_way.items()
            if not link & placed
        }

    def _groups(self, links: list[int]) -> Iterator[int]:
        """Every set of these links that can share a layer, each after the larger sets that begin with it."""
        for index, link in enumerate(links):
            others = [other for other in links[index + 1 :] if not other & self._apart[link]]
            yield from (link | group for group in self._groups(others))
            yield link

    def _step(self) -> None:
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise _OutOfStepsError


def _is_deadlocked(blockers: Mapping[int, int]) -> bool:
    """Whether some links wait for each other, or for the front plate."""
    freed = 0
    while more := sum(link for link, others in blockers.items() if not (link & freed or others & ~freed)):
        freed |= more
    return freed != sum(blockers)
