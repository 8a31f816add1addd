"""Turns the islands' finalists into verified, distinct designs."""

from collections import Counter
from collections.abc import Iterable
from operator import itemgetter

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design
from linkwright.search.decoding import decode
from linkwright.search.engine.epoch import Report
from linkwright.search.engine.plan import Plan
from linkwright.search.kernels.layout import COST, DYAD_ERROR, FAMILY, LANDMARKS, VIOLATION
from linkwright.search.kernels.likeness import alike
from linkwright.verification import Verdict, verify

NEAREST_MISSES = 8
ALWAYS = ("assembly", "order")  # rules that cannot be loosened


def select_designs(plan: Plan, reports: Iterable[Report]) -> list[Design]:
    """The best designs, and among them each family's best. Raises `NoFeasibleDesignError` if there is none."""
    rows = sorted((row for report in reports for row in report.finalists.tolist()), key=itemgetter(VIOLATION, COST))
    if not rows:
        raise NoFeasibleDesignError("The search ended before it found any mechanism.")
    feasible, wanted = [row for row in rows if row[VIOLATION] == 0], plan.search.designs
    leaders, others = [], []
    for family in sorted({row[FAMILY] for row in feasible}):
        designs = _distinct_designs(plan, [row for row in feasible if row[FAMILY] == family], wanted)
        leaders += designs[:1]
        others += designs[1:]
    if not leaders:
        verdicts = [verify(plan.problem, *decode(plan.problem, plan.scaling, row)) for row in rows[:NEAREST_MISSES]]
        # The search keeps a little inside the limits, so what it calls a miss can be good.
        leaders = [verdict.design for verdict in verdicts if verdict.design][:1]
        if not leaders:
            raise NoFeasibleDesignError(_explain(verdicts))
    return _ranked((_ranked(leaders) + _ranked(others))[:wanted])


def _ranked(designs: list[Design]) -> list[Design]:
    return sorted(designs, key=lambda design: design.metric)


def _distinct_designs(plan: Plan, rows: list[list[float]], wanted: int) -> list[Design]:
    taken, designs = list[list[complex]](), []
    for row in rows:
        landmarks = [complex(row[column], row[column + 1]) for column in range(LANDMARKS, LANDMARKS + 8, 2)]
        if any(all(map(alike, landmarks, other)) for other in taken):
            continue
        if design := verify(plan.problem, *decode(plan.problem, plan.scaling, row)).design:
            if row[DYAD_ERROR]:
                design.dyad_error = row[DYAD_ERROR]
            designs.append(design)
            taken.append(landmarks)
            if len(designs) == wanted:
                break
    return _ranked(designs)


def _explain(verdicts: list[Verdict]) -> str:
    counts = Counter(name for verdict in verdicts for name in verdict.faults)
    names = ", ".join([name for name, _ in counts.most_common() if name not in ALWAYS] or counts)
    nearest = "; ".join(f"{fault} ({name})" for name, fault in verdicts[0].faults.items())
    return (
        f"No mechanism was found that meets the constraints. In the way: {names}. "
        f"In the one that came nearest, {nearest}. Loosen one of these, or turn it off with null."
    )
