"""How far mechanisms are from meeting their constraints, each of which is written as g ≤ 0 in sizes or radians."""

from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import Points, RealCell, Reals, accumulate, maximum, where
from linkwright.search.kernels.compiler.records import Record
from linkwright.search.kernels.goal import MARGIN
from linkwright.search.papers.four_link.goal import Interval, Region

ROUNDING = 1e-12  # so that a gene that is clamped to a bound counts as within it


class Violation(Record):
    total: RealCell
    """The sum of max(g, 0), which Deb's rules compare. It is zero for a feasible mechanism, and NaN for nonsense."""
    penalty: RealCell
    """The sum of the squares of those terms, which a penalty weighs."""


@inline
def require(violation: Violation, g: Reals) -> None:
    excess = where(g < ROUNDING, 0.0, g)
    accumulate(violation.total, excess)
    accumulate(violation.penalty, excess * excess)


@inline
def require_within(violation: Violation, value: Reals, bounds: Interval) -> None:
    """A value that its bounds fix has the same tolerance as in `auto`."""
    tolerance = MARGIN if bounds.high - bounds.low < MARGIN else 0.0
    require(violation, maximum(bounds.low - value, value - bounds.high) - tolerance)


@inline
def require_inside(violation: Violation, point: Points, region: Region) -> None:
    require_within(violation, point.real, region.x)
    require_within(violation, point.imag, region.y)
