"""The normal equations of a step, solved in time linear in the number of targets.

A term touches at most two neighbouring crank angles, so the angles' block is tridiagonal. Eliminating it leaves its
Schur complement, a small dense system for the shared unknowns. `angles` is the number of columns of crank angles to
solve for: none if the timing is prescribed.
"""

from linkwright.search.kernels.jit import inline, kernel
from linkwright.search.kernels.layout import ANGLES, SHARED, Record, Records, Row
from linkwright.search.kernels.vectors import add_scaled, clear, inner, set_scaled


@inline
def add_term(equations: Records, term: Record, weight: float) -> None:
    for column in range(SHARED):
        add_scaled(equations[column].shared, weight * term.slopes[column], term.slopes)
    if term.at != ANGLES:
        own, following = equations[term.at], equations[term.at + 1]
        add_scaled(own.shared, weight * term.here, term.slopes)
        own.diagonal += weight * term.here * term.here
        if term.next != 0:
            own.upper += weight * term.here * term.next
            add_scaled(following.shared, weight * term.next, term.slopes)
            following.diagonal += weight * term.next * term.next


@kernel
def gather(equations: Records, terms: Records, residuals: int, angles: int) -> None:
    """JᵀJ of the residuals."""
    for column in range(SHARED + angles):
        clear(equations[column].shared)
        equations[column].diagonal = equations[column].upper = 0.0
    for index in range(residuals):
        add_term(equations, terms[index], 1.0)


@inline
def copy_damped(equations: Records, source: Records, damping: float, angles: int) -> None:
    for column in range(SHARED + angles):
        own, original = equations[column], source[column]
        set_scaled(own.shared, 1.0, original.shared)
        own.diagonal, own.upper = original.diagonal + damping, original.upper


@kernel
def factorise(equations: Records, angles: int) -> bool:
    """LDLᵀ in place, angles first. Each `diagonal` becomes its pivot's inverse. False if rounding defeats it."""
    for column in range(ANGLES + 1, ANGLES + angles - 1):
        own, following = equations[column], equations[column + 1]
        if not own.diagonal > 0:
            return False
        own.diagonal = 1 / own.diagonal
        for other in range(SHARED):
            add_scaled(equations[other].shared, -own.diagonal * own.shared[other], own.shared)
        if own.upper != 0:
            add_scaled(following.shared, -own.diagonal * own.upper, own.shared)
            following.diagonal -= own.diagonal * own.upper * own.upper
    for column in range(SHARED):
        own = equations[column]
        pivot = own.shared[column] + own.diagonal
        if not pivot > 0:
            return False
        own.diagonal = 1 / pivot
        for other in range(column + 1):
            own.shared[other] = 0.0
        for other in range(column + 1, SHARED):
            add_scaled(equations[other].shared, -own.diagonal * own.shared[other], own.shared)
    return True


@kernel
def solve(equations: Records, terms: Records, tallies: Records, count: int, angles: int, step: Row) -> None:
    """The step that answers the terms' pulls: the matrix times the step is -Jᵀ pull."""
    for column in range(SHARED + angles):
        step[column] = 0.0
    for index in range(count):
        term, pull = terms[index], tallies[index].pull
        if pull != 0:
            add_scaled(step, -pull, term.slopes)
            step[term.at] -= pull * term.here
            step[term.at + 1] -= pull * term.next
    for column in range(ANGLES + 1, ANGLES + angles - 1):
        own = equations[column]
        add_scaled(step, -own.diagonal * step[column], own.shared)
        step[column + 1] -= own.diagonal * step[column] * own.upper
    for column in range(SHARED):
        add_scaled(step, -equations[column].diagonal * step[column], equations[column].shared)
    for column in range(SHARED - 1, -1, -1):
        own, rest = equations[column], 0.0
        for other in range(SHARED - 1, column, -1):
            rest += own.shared[other] * step[other]
        step[column] = own.diagonal * (step[column] - rest)
    for column in range(ANGLES + angles - 2, ANGLES, -1):
        own = equations[column]
        step[column] = own.diagonal * (step[column] - inner(own.shared, step) - own.upper * step[column + 1])


@inline
def change_of(term: Record, step: Row) -> float:
    """To first order."""
    return float(inner(term.slopes, step) + term.here * step[term.at] + term.next * step[term.at + 1])
