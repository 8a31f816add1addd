"""A job's notes: whether its fit is poor, and what the trials say would help."""

from collections.abc import Iterator, Sequence

from linkwright.models.constraints import RULES
from linkwright.models.design import METRICS, QUANTITIES, Design
from linkwright.models.job import Advice, Suggestion
from linkwright.models.problem import Problem
from linkwright.models.rules import Unit
from linkwright.search.engine.changes import MORE_LINKS, Change, changes_to
from linkwright.search.engine.efforts import notes_on_the_effort
from linkwright.search.engine.report import Trials
from linkwright.tasks.measures import POOR, POOR_DEG, as_a_miss
from linkwright.tasks.runs import plainly, unit_name

FINE = 1e-5
"""An RMS error over the targets' spread, below which no gain is worth a note."""
WORTH_A_CONSTRAINT, WORTH_TWO_LINKS, WORTH_IN_SIZE = 0.7, 0.5, 0.85
"""The share of the error, or of what else is minimised, that a trial must get below."""
MOST_CONSTRAINTS = 2
TINY = 0.01  # of the problem's size


def advise(problem: Problem, designs: Sequence[Design], trials: Trials) -> Advice:
    best = designs[0] if designs else None
    suggestions = list(_suggestions(problem, best, trials)) if trials else []
    notes = [
        *(_poor_fit(problem, best) if best and best.poor_fit else ()),
        *(notes_on_the_effort(problem, best) if best and best.peak_input_force else ()),
        *(suggestion.note for suggestion in suggestions),
    ]
    if best and max(best.lengths.values()) < TINY * problem.size:
        notes.append("Nothing keeps this linkage from shrinking to a point. Fix both pivots, or bound a length.")
    return Advice(notes=notes, suggestions=suggestions)


def _poor_fit(problem: Problem, best: Design) -> Iterator[str]:
    error = best.error
    if error.relative_rms > POOR:
        whole = "the output's range" if problem.drives_output else "the problem's size"
        share, largest = f"{100 * error.relative_rms:.2g} %", _with_unit(problem, error.max, _unit_of_a_miss(problem))
        yield f"The fit is poor: the RMS error is {share} of {whole}, and the largest miss is {largest}."
    if (error.max_orientation_deg or 0) > POOR_DEG:
        yield f"The fit is poor in orientation: one pose is missed by {error.max_orientation_deg:.2g}°."


def _suggestions(problem: Problem, best: Design | None, trials: Trials) -> Iterator[Suggestion]:
    if best and problem.minimises_error and as_a_miss(problem, best.metric) < FINE * problem.spread:
        return
    metrics = {name: trial["metric"] for name, trial in trials.items()}
    helpful = [change for change in changes_to(problem) if _helps(problem, best, change, metrics.get(change.name))]
    constraints = sorted((each for each in helpful if each.name != MORE_LINKS), key=lambda each: metrics[each.name])
    more_links = [change for change in helpful if change.name == MORE_LINKS]
    for place, change in enumerate(constraints[:MOST_CONSTRAINTS] + more_links):
        note = _note(problem, best, change, metrics[change.name], is_first=place == 0)
        yield Suggestion(note=note, changes=change.keeping_defaults(problem), start=trials[change.name]["start"])


def _helps(problem: Problem, best: Design | None, change: Change, metric: float | None) -> bool:
    if metric is None or best is None:
        return metric is not None
    worth = WORTH_TWO_LINKS if change.name == MORE_LINKS else WORTH_A_CONSTRAINT
    worth = worth if problem.minimises_error else WORTH_IN_SIZE
    return as_a_miss(problem, metric) < worth * as_a_miss(problem, best.metric)


def _note(problem: Problem, best: Design | None, change: Change, metric: float, is_first: bool) -> str:
    name = METRICS["max" if problem.task == "stroke" and problem.minimises_error else problem.objective]
    name = f"an {name}" if name.startswith("RMS") else f"a {name}"
    if problem.weights or (problem.task == "motion" and problem.minimises_error):
        name += " (weighted)" if problem.weights else " (orientation included)"
    unit = _unit_of_a_miss(problem) if problem.minimises_error else QUANTITIES[problem.objective].unit
    reached = f"{name} of {_with_unit(problem, as_a_miss(problem, metric), unit)}" if metric else "an exact fit"
    against = f", against {_with_unit(problem, as_a_miss(problem, best.metric), unit)}" if best else ""
    trial = f"With {change.words}, a short trial reached {reached}{against}."
    if change.name not in RULES:
        return trial
    cause = f"The {'default' if change.is_of_a_default else 'constraint'} {change.name}"
    verdict = "is in the way" if best is None else "costs the most" if is_first else "costs too"
    value = change.fields["constraints"][change.name]
    remedy = (
        "turn it off" if not value else f"set it to {value:g}" if isinstance(value, float) else f"set it to {value}"
    )
    return f"{cause} {verdict}. {trial} To allow that, {remedy}."


def _unit_of_a_miss(problem: Problem) -> Unit:
    return "°" if problem.output_turns else "length"


def _with_unit(problem: Problem, value: float, unit: Unit) -> str:
    return f"{value:.3g}°" if unit == "°" else f"{plainly(value, 3)} {unit_name(problem, unit)}".strip()
