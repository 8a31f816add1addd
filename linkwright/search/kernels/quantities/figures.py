"""A linkage's dimensions as a drawing gives them. Those that have been rounded so far are held there."""

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import Chain, Figure, Goal, Row
from linkwright.search.kernels.terms.writing import add_derivative, begin, copy_term
from linkwright.search.kernels.workspace import Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return 2 * chain.figure_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    for index in range(work.scratch.rounded):
        figure = work.chain.figures[index]
        value, by_point, by_axis = read_figure(figure, candidate.dimensions)
        term = begin(work.terms[count], value - work.scratch.round_figures[index])
        add_derivative(term, work.width, figure.point_x, by_point.real)
        term.row[figure.point_y] += by_point.imag
        term.row[figure.axis_x] += by_axis.real
        term.row[figure.axis_y] += by_axis.imag
        term.row[figure.origin_x] -= by_point.real + by_axis.real
        term.row[figure.origin_y] -= by_point.imag + by_axis.imag
        copy_term(work.terms[count + 1], term, work.width, -1.0)
        count += 2
    return count


@inline
def read_figure(figure: Figure, dimensions: Table[float]) -> tuple[float, complex, complex]:
    """Its value, and its derivatives by its point and by the point on its axis. Without one, the axis is x."""
    origin = complex(dimensions[figure.origin_x], dimensions[figure.origin_y])
    axis = complex(dimensions[figure.axis_x], dimensions[figure.axis_y]) - origin
    point = complex(dimensions[figure.point_x], dimensions[figure.point_y]) - origin
    along, span = (plane.unit(axis), plane.length(axis)) if axis else (1 + 0j, 1e300)
    normal = plane.left(along) if figure.is_across else along
    return plane.dot(normal, point), normal, plane.scaled(plane.cross(normal, point) / span, plane.left(along))
