"""The outlines by which designs are found.

Each design has those of its stroke and of its whole turn. A job's best design of each mechanism also has the outline of
the problem's targets, whose likeness is a digest of that problem.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from linkwright.linkages import linkage_of
from linkwright.matching.curves import digest, traced_by, wanted_by
from linkwright.matching.outlines import Outline
from linkwright.models.design import Design
from linkwright.models.mechanisms import MECHANISMS
from linkwright.models.problem import Problem
from service.store.lru_cache import LruCache
from service.store.tables import shapes

OUTLINE = "<c8"
OF_AN_OUTPUT, ASKED = 100, 200  # what is added to a mechanism's number, to make a shape's family

_ADD = shapes.insert()
_asked: LruCache[Outline] = LruCache(256)


def family_of(mechanism: str, drives_output: bool) -> int:
    return MECHANISMS.index(mechanism if mechanism in MECHANISMS else "custom") + OF_AN_OUTPUT * drives_output


def likeness_of(problem: Problem) -> int:
    return digest(problem.model_dump_json().encode())


def traced_shapes(designs: Mapping[int, Design]) -> list[dict[str, Any]]:
    return [
        _row(number, family_of(design.mechanism, design.output_start is not None), traced.likeness(), traced.outline)
        for number, design in designs.items()
        for linkage in [linkage_of(design).cranked]
        for closed in (False, True)
        if (traced := traced_by(design, linkage, closed))
    ]


def asked_shapes(problem: Problem, mechanisms: Mapping[int, str]) -> list[dict[str, Any]]:
    """Takes the mechanism of each of its job's designs, best first."""
    likeness = likeness_of(problem)
    outline = _asked.get(str(likeness), lambda: wanted_by(problem)[0].outline)
    bests = {family_of(name, problem.drives_output): number for number, name in reversed([*mechanisms.items()])}
    return [_row(number, ASKED + family, likeness, outline) for family, number in bests.items()]


def store_shapes(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    if rows:
        connection.execute(_ADD, rows)


def outlines_from(stored: Sequence[bytes]) -> NDArray[np.complex64]:
    return np.frombuffer(b"".join(stored), OUTLINE).reshape(len(stored), -1)


def _row(design: int, family: int, likeness: int, outline: Outline) -> dict[str, Any]:
    terms = outline.terms.astype(OUTLINE).tobytes()
    return {"design": design, "closed": outline.closed, "family": family, "likeness": likeness, "outline": terms}
