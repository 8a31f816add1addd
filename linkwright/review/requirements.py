"""The tables of what was asked for, beside what the design does."""

import math

import numpy as np

from linkwright.drawings.scene import Scene
from linkwright.models.constraints import RULES
from linkwright.models.design import Check
from linkwright.review.wording import Row, written
from linkwright.verification.margins import Margin, margins_of
from linkwright.verification.trial import Trial

MOST_TARGETS = 24


def requirement_rows(scene: Scene, trial: Trial, design: Check) -> list[Row]:
    """A row for each margin, and one for each constraint that is only met or broken."""
    broken = {fault.field.removeprefix("problem.").removeprefix("constraints.") for fault in design.violations}
    rows = []
    for name, margins in margins_of(trial).items():
        is_broken = any(field.partition(".")[0] == name for field in broken)
        rows += [_margin_row(scene, margin) for margin in margins]
        if not margins or (is_broken and all(it.low <= it.value <= it.high for it in margins)):
            value, rule = getattr(trial.constraints, name), RULES[name]
            asked = written(scene, value, rule.unit) if type(value) is float else value
            row = {"Requirement": rule.label, "Asked for": asked if isinstance(asked, str) else "yes"}
            rows.append(row | {"This design": "broken" if is_broken else "met", "Margin": "–"})
    return rows


def _margin_row(scene: Scene, margin: Margin) -> Row:
    label, unit, value, low, high = margin
    least, most = (written(scene, bound, unit) for bound in (low, high))
    asked = f"at most {most}" if low == -math.inf else f"at least {least}" if high == math.inf else f"{least} to {most}"
    return {
        "Requirement": label,
        "Asked for": f"exactly {least}" if low == high else asked,
        "This design": written(scene, value, unit),
        "Margin": written(scene, min(value - low, high - value), unit, digits=3),
    }


def target_rows(scene: Scene, trial: Trial) -> list[Row]:
    """The targets in order. Of many, only those that are missed most."""
    problem, misses, rows = trial.problem, trial.measure.misses, []
    targets, tolerances = problem.targets, problem.tolerance_list
    for index in np.sort(np.argsort(-misses, kind="stable")[:MOST_TARGETS]):
        target, row = targets[index], {"Target": str(index + 1)}
        if problem.drives_output:
            row["Output"] = written(scene, target.real, "miss", 6)
        else:
            row |= {"x": written(scene, target.real, digits=6), "y": written(scene, target.imag, digits=6)}
        if problem.orientations_deg:
            row["Orientation"] = f"{problem.orientations_deg[index]:g}°"
        row[scene.terms.input] = scene.terms.place(scene.places(scene.stops)[index])
        row["Miss"] = written(scene, misses[index], "miss", 3)
        if problem.tolerances:
            row["Tolerance"] = written(scene, tolerances[index], "miss") if tolerances[index] < math.inf else "none"
        rows.append(row)
    return rows
