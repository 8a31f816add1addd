"""What all parts share."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from linkwright.models.base import Input
from linkwright.search.kernels.compiler.jit import inline

Row = NDArray[np.float64]
"""One number for each gene, or one individual's scores."""
Genes = NDArray[np.float64]
"""A row for each individual."""
Scores = NDArray[np.float64]
"""A row for each individual, with these columns."""

OBJECTIVE = 0  # what the formulation minimises
PATH_COST = 1  # the task's own cost, which for most formulations is the same
VIOLATION, PENALTY = 2, 3  # over the constraints: the sum of what they are passed by, and of their penalties
RANK, MERIT = 4, 5  # from the constraint handling. The lower rank wins, and within a rank the lower merit.
SCORES = 6

HOPELESS = 1e100  # a score in place of one that is not a number


class Part(Input):
    """A part's fields are its options, and its docstring is its description."""

    source: ClassVar[str]


@inline
def better(first: Row, second: Row) -> bool:
    return bool(first[RANK] < second[RANK] or (first[RANK] == second[RANK] and first[MERIT] < second[MERIT]))


@inline
def best_of(scores: Scores) -> int:
    best = 0
    for index in range(1, len(scores)):
        if better(scores[index], scores[best]):
            best = index
    return best
