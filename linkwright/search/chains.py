"""The chains among which the search chooses, for each mechanism that a problem can name."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, count

from linkwright.linkages import Chain
from linkwright.linkages.families import FAMILIES, lever_chain
from linkwright.models.mechanisms import DYAD_COUNTS

Hosts = tuple[tuple[int, int], ...]
"""For each dyad, the two links that it is pinned to. Link 0 is the ground and 1 the crank, and each dyad adds two."""

FOUR_BAR: Hosts = ((1, 0),)


@cache
def chains_of(mechanism: str, drives_output: bool = False) -> tuple[Chain, ...]:
    """Beyond four links, every chain of pinned dyads whose last link depends on all of them.

    That link is pinned to the ground if it is the output, and is not if it carries a tracer, which would only circle.
    Of the 1,268 ten-bars that carry one, only the 106 promising ones are searched.
    """
    if family := FAMILIES.get(mechanism):
        return (family.bare_chain if drives_output else family.chain,)
    if mechanism == "lever":
        return (lever_chain(drives_output),)
    distinct: dict[Hosts, Chain] = {}
    for hosts in _all_hosts(DYAD_COUNTS[mechanism]):
        for last in (2 * len(hosts), 2 * len(hosts) + 1):
            form = _canonical_form(hosts, last)
            if len(form) == len(hosts) and (_host(hosts, last) == 0) == drives_output and form not in distinct:
                distinct[form] = _named_chain(hosts, last, drives_output)
    return tuple(filter(is_promising if mechanism == "ten-bar" and not drives_output else None, distinct.values()))


@cache
def is_promising(chain: Chain) -> bool:
    """Whether it is a Stephenson III six-bar, or adds to one a dyad that hangs on a floating link and not on the crank.

    Nine of the 84 eight-bars do. They give most of the best fits to hard paths.
    """
    hosts = [
        {link for hinge in dyad.hinges for link in chain.holders[hinge]} - set(dyad.links) for dyad in chain.dyads[1:]
    ]
    grounded = {"ground", *(link for pivot in chain.links["ground"] for link in chain.holders[pivot])}
    return bool(hosts) and "ground" in hosts[0] and all(pair - grounded and "crank" not in pair for pair in hosts)


def _all_hosts(dyads: int) -> Iterator[Hosts]:
    if dyads == 1:
        yield FOUR_BAR
        return
    for earlier in _all_hosts(dyads - 1):
        yield from ((*earlier, (second, first)) for first, second in combinations(range(2 * dyads), 2))


def _host(hosts: Hosts, link: int) -> int:
    return hosts[link // 2 - 1][link % 2]


def _canonical_form(hosts: Hosts, last: int) -> Hosts:
    """The dyads that the last depends on, numbered as a walk from it meets them, whatever their given order."""
    numbers, form = {0: 0, 1: 1}, list[tuple[int, int]]()

    def visit(link: int) -> int:
        if link not in numbers:
            pair = visit(_host(hosts, link)), visit(_host(hosts, link ^ 1))
            numbers[link], numbers[link ^ 1] = len(numbers), len(numbers) + 1
            form.append(pair)
        return numbers[link]

    visit(last)
    return tuple(form)


def _named_chain(hosts: Hosts, last: int, is_output: bool) -> Chain:
    """Links are numbered as in a textbook, where the ground is the first and the crank the second."""
    names = ["ground", "crank", *(f"link_{number + 1}" for number in range(2, 2 + 2 * len(hosts)))]
    names[last] = "rocker" if is_output else "coupler"
    links: dict[str, list[str]] = {name: [] for name in names} | {"ground": ["crank_pivot"], "crank": ["crank_pivot"]}
    pivots, pins = (f"pivot_{number}" for number in count(1)), (f"pin_{number}" for number in count(1))
    for dyad, pair in enumerate(hosts):
        hinges = [next(pivots) if host == 0 else next(pins) if dyad else "crank_pin" for host in pair]
        elbow = next(pins)
        for side, (host, hinge) in enumerate(zip(pair, hinges, strict=True)):
            links[names[host]].append(hinge)
            links[names[2 + 2 * dyad + side]] += [hinge, elbow]
    if is_output:
        return Chain(links, output="rocker")
    links["coupler"].append("tracer")
    return Chain(links)
