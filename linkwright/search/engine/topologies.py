"""Who takes elites from whom. A topology gives the islands that send to one island."""

from collections.abc import Callable


def ring(island: int, islands: int) -> list[int]:
    return [(island - 1) % islands] if islands > 1 else []


def both_neighbours(island: int, islands: int) -> list[int]:
    """The ring of a trade-off, whose islands hold neighbouring bounds."""
    return sorted({(island - 1) % islands, (island + 1) % islands} - {island})


def full(island: int, islands: int) -> list[int]:
    return [other for other in range(islands) if other != island]


def none(island: int, islands: int) -> list[int]:
    return []


TOPOLOGIES: dict[str, Callable[[int, int], list[int]]] = {"ring": ring, "full": full, "none": none}
