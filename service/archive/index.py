"""The descriptors of all stored shapes, in memory. It follows the database, and holds each likeness once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from threading import Lock

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, select

from linkwright.matching.outlines import Outline, descriptors
from linkwright.matching.parts import Curves
from service.store.lru_cache import LruCache
from service.store.shapes import outlines_from
from service.store.tables import shapes

LOADED_AT_ONCE = 50_000
LOOK_BACK = 2000  # rows, because on PostgreSQL a lower number can be committed later
MERGED_BELOW = 20_000
NEWEST = 1000  # of each kind


@dataclass
class _Block:
    """Sorted by likeness. One that has been deleted has an infinite square."""

    likenesses: NDArray[np.int64]
    descriptors: NDArray[np.float32]
    squares: NDArray[np.float32] = field(init=False)

    def __post_init__(self) -> None:
        self.squares = np.einsum("ij,ij->i", self.descriptors, self.descriptors)

    def lacks(self, likenesses: NDArray[np.int64]) -> NDArray[np.bool_]:
        places = np.searchsorted(self.likenesses, likenesses).clip(max=len(self.likenesses) - 1)
        return np.asarray((self.likenesses[places] != likenesses) | np.isinf(self.squares[places]))


class ShapeIndex:
    def __init__(self) -> None:
        self._lock, self._last = Lock(), 0
        self._blocks: dict[tuple[bool, int], list[_Block]] = {}
        self._newest: dict[tuple[bool, int], NDArray[np.int64]] = {}
        self.curves: LruCache[Curves | None] = LruCache(8 * NEWEST)
        """By likeness, for those who look for parts."""

    def nearest(self, outline: Outline, families: Sequence[int], count: int) -> list[int]:
        """The likenesses whose descriptors are nearest. Some may since have been deleted."""
        with self._lock:
            blocks = [block for family in families for block in self._blocks.get((outline.closed, family), [])]
        if not blocks:
            return []
        wanted = descriptors(outline.terms[None], outline.closed)[0]
        distances = np.concatenate([block.squares - 2 * (block.descriptors @ wanted) for block in blocks])
        nearest = np.argpartition(distances, count)[:count] if count < len(distances) else np.arange(len(distances))
        nearest = nearest[np.isfinite(distances[nearest])]
        return list(np.concatenate([block.likenesses for block in blocks])[nearest].tolist())

    def newest(self, closed: bool, families: Sequence[int]) -> list[int]:
        """The likenesses that came last, shared among those of the families that have any."""
        with self._lock:
            kinds = [keys for (its, family), keys in self._newest.items() if its == closed and family in families]
        return [key for keys in kinds for key in keys[-NEWEST // len(kinds) :].tolist()]

    def forget(self, likenesses: Collection[int]) -> None:
        gone = np.fromiter(likenesses, np.int64)
        with self._lock:
            for block in (block for blocks in self._blocks.values() for block in blocks):
                block.squares[np.searchsorted(block.likenesses, gone[~block.lacks(gone)])] = np.inf
            self._newest = {kind: keys[~np.isin(keys, gone)] for kind, keys in self._newest.items()}

    def catch_up(self, connection: Connection) -> None:
        with self._lock:
            after = self._last - LOOK_BACK
            while True:
                query = select(*shapes.c["number", "closed", "family", "likeness", "outline"]).where(
                    shapes.c.number > after
                )
                rows = connection.execute(query.order_by(shapes.c.number).limit(LOADED_AT_ONCE)).all()
                if not rows:
                    return
                numbers, closed, families, likenesses, outlines = zip(*rows, strict=True)
                self._add(np.array(closed), np.array(families), np.array(likenesses), outlines_from(outlines))
                self._last = after = numbers[-1]

    def _add(
        self,
        closed: NDArray[np.bool_],
        families: NDArray[np.int64],
        likenesses: NDArray[np.int64],
        terms: NDArray[np.complex64],
    ) -> None:
        for kind in {(bool(each), int(family)) for each in (False, True) for family in np.unique(families)}:
            blocks, chosen = (
                self._blocks.setdefault(kind, []),
                np.flatnonzero((closed == kind[0]) & (families == kind[1])),
            )
            for block in blocks:
                chosen = chosen[block.lacks(likenesses[chosen])]
            if not len(chosen):
                continue
            chosen = chosen[np.sort(np.unique(likenesses[chosen], return_index=True)[1])]
            self._newest[kind] = np.r_[self._newest.get(kind, likenesses[:0]), likenesses[chosen]][-NEWEST:]
            keys, rows = likenesses[chosen], descriptors(terms[chosen], kind[0])
            if blocks and len(blocks[-1].likenesses) < MERGED_BELOW:
                small = blocks.pop()
                keys, rows = np.concatenate([small.likenesses, keys]), np.concatenate([small.descriptors, rows])
            keys, first = np.unique(keys, return_index=True)
            blocks.append(_Block(keys, rows[first]))
