"""Turns the islands' finalists into verified, distinct designs."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design
from linkwright.search.decoding import decode
from linkwright.search.epoch import Report
from linkwright.search.kernels.layout import COST, DYAD_ERROR, FAMILY, LANDMARKS, VIOLATION, Rows
from linkwright.search.kernels.likeness import LIKENESS, NEAR
from linkwright.search.plan import Plan
from linkwright.verification import Verdict, verify

NEAREST_MISSES = 8
ALWAYS = ("assembly", "order")  # rules that cannot be loosened


def harvest(plan: Plan, reports: Iterable[Report]) -> list[Design]:
    """The best designs, and among them each family's best. Raises `NoFeasibleDesignError` if there is none."""
    found = [report.finalists for report in reports if len(report.finalists)]
    if not found:
        raise NoFeasibleDesignError("The search ended before it found any mechanism.")
    rows = np.concatenate(found)
    rows = rows[np.lexsort((rows[:, COST], rows[:, VIOLATION]))]
    feasible, wanted = rows[rows[:, VIOLATION] == 0], plan.search.designs
    leaders, others = [], []
    for family in sorted(set(feasible[:, FAMILY].tolist())):
        designs = _distinct_designs(plan, feasible[feasible[:, FAMILY] == family], wanted)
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


def _distinct_designs(plan: Plan, rows: Rows, wanted: int) -> list[Design]:
    landmarks = np.ascontiguousarray(rows[:, LANDMARKS : LANDMARKS + 8]).view(complex)
    reach, remaining, designs = np.abs(landmarks), np.ones(len(rows), bool), []
    for index, row in enumerate(rows):
        if remaining[index] and (design := verify(plan.problem, *decode(plan.problem, plan.scaling, row)).design):
            design.dyad_error = float(row[DYAD_ERROR]) or None
            designs.append(design)
            if len(designs) == wanted:
                break
            near = LIKENESS * np.maximum(NEAR, np.minimum(reach, reach[index]))
            remaining &= (np.abs(landmarks - landmarks[index]) > near).any(axis=1)
    return _ranked(designs)


def _explain(verdicts: list[Verdict]) -> str:
    counts = Counter(name for verdict in verdicts for name in verdict.faults)
    names = ", ".join([name for name, _ in counts.most_common() if name not in ALWAYS] or counts)
    nearest = "; ".join(f"{fault} ({name})" for name, fault in verdicts[0].faults.items())
    return (
        f"No mechanism was found that meets the constraints. In the way: {names}. "
        f"In the one that came nearest, {nearest}. Loosen one of these, or turn it off with null."
    )
