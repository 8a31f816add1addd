"""How near each sliding joint comes to the holes of the link that it slides in. Its slot must stop short of them."""

from linkwright.linkages.bodies import SLIDE_SPACING
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import Chain, Goal, Row
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.quantities.clearance import bound_gap
from linkwright.search.kernels.terms.peaks import scan_cycle
from linkwright.search.kernels.workspace import ARCS, Scope, Workspace


def most_terms(goal: Goal, chain: Chain) -> int:
    return ARCS * chain.slide_count * chain.joint_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    chain = work.chain
    for index in range(chain.slide_count if scope.is_swept else 0):
        slide, cycle = chain.slides[index], scan_cycle(work, candidate, scope.samples)
        for hole in range(chain.joint_count):
            if hole != slide.joint and chain.joints[hole].holders >> slide.link & 1:
                gap = SLIDE_SPACING * work.goal.link_width
                count = bound_gap(work, (integer(slide.joint), hole, hole), cycle, gap, count)
    return count
