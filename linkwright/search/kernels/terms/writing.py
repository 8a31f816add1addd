"""Writes the terms of the least-squares problem, and their rows of the Jacobian."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, load, load_at, store, store_at, transposed
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import MARGIN, OWN_ANGLE, Length
from linkwright.search.kernels.kinematics.lengths import vector_of
from linkwright.search.kernels.workspace import Scratch, Term, Workspace


@inline
def begin(term: Term, value: float) -> Term:
    """Give a term its value, and no derivatives yet."""
    term.value, term.slack, term.weight = value, MARGIN, 1.0
    term.by_angle = term.by_next_angle = term.curvature = 0.0
    term.has_row = term.has_angle = False
    return term


@inline
def add_derivative(term: Term, width: int, column: int, derivative: float) -> None:
    if not term.has_row:
        term.has_row = True
        for start in range(0, width, LANES):
            store_at(term.row, start, 0.0)
    term.row[column] += derivative


@inline
def add_length_derivative(term: Term, width: int, length: Length, dimensions: Table[float], factor: float) -> None:
    along = 1 + 0j if length.is_signed else plane.unit(vector_of(length, dimensions))
    add_derivative(term, width, length.to_x, factor * along.real)
    term.row[length.from_x] -= factor * along.real
    term.row[length.to_y] += factor * along.imag
    term.row[length.from_y] -= factor * along.imag


@inline
def add_angle_derivative(work: Workspace, term: Term, target: int, derivative: float) -> None:
    """Credit a derivative by a target's crank angle to the unknown that sets it. Add two in the targets' order."""
    column = work.goal.targets[target].column
    if column != OWN_ANGLE:
        add_derivative(term, work.width, column, derivative)
    elif term.has_angle:
        term.by_next_angle = derivative
    else:
        term.has_angle, term.target, term.by_angle = True, target, derivative


@inline
def add_stroke_derivative(work: Workspace, term: Term, share: float, derivative: float) -> None:
    """Credit a derivative by the crank angle that lies at a share of the stroke."""
    goal, width = work.goal, work.width
    add_derivative(term, width, goal.targets[0].column, (1 - share) * derivative)
    add_derivative(term, width, goal.targets[goal.target_count - 1].column, share * derivative)


@kernel
def write_lanes(scratch: Scratch, width: int, values: Reals, terms: Table[Term], first: int, stride: int) -> None:
    """Make a term of each lane, from its value and the gradient in the scratch space."""
    for lane in range(LANES):
        begin(terms[first + lane * stride], values[lane]).has_row = True
    for start in range(0, width, LANES):
        rows = _take_columns(scratch, start)
        for lane in range(LANES):
            store_at(terms[first + lane * stride].row, start, rows[lane])


@inline
def write_values(values: Reals, terms: Table[Term], first: int, stride: int) -> None:
    """The same, without rows."""
    for lane in range(LANES):
        begin(terms[first + lane * stride], values[lane])


@kernel
def write_total(scratch: Scratch, width: int, term: Term) -> None:
    """Give a term the sum of the lanes' gradients as its row."""
    term.has_row = True
    for start in range(0, width, LANES):
        rows = _take_columns(scratch, start)
        store_at(term.row, start, (rows[0] + rows[1]) + (rows[2] + rows[3]))


@inline
def copy_term(target: Term, source: Term, width: int, factor: float) -> Term:
    """Make a term a multiple of another, or of itself."""
    kept = source.has_row, source.has_angle, source.target, factor * source.by_angle
    begin(target, factor * source.value)
    target.has_row, target.has_angle, target.target, target.by_angle = kept
    for start in range(0, width if source.has_row else 0, LANES):
        store_at(target.row, start, load_at(source.row, start) * factor)
    return target


@inline
def combine_terms(target: Term, x: Term, y: Term, width: int, along: complex) -> Term:
    """Make a term the component of a vector, whose coordinates are two terms with rows."""
    begin(target, along.real * x.value + along.imag * y.value)
    target.has_row, target.has_angle, target.target = True, x.has_angle, x.target
    target.by_angle = along.real * x.by_angle + along.imag * y.by_angle
    for start in range(0, width, LANES):
        store_at(target.row, start, load_at(x.row, start) * along.real + load_at(y.row, start) * along.imag)
    return target


@inline
def _take_columns(scratch: Scratch, start: int) -> tuple[Reals, Reals, Reals, Reals]:
    """Four columns of the gradient for each lane. They are cleared for the next differentiation."""
    cells = scratch.gradient
    rows = transposed(load(cells[start]), load(cells[start + 1]), load(cells[start + 2]), load(cells[start + 3]))
    for column in range(start, start + LANES):
        store(cells[column], 0.0)
    return rows
