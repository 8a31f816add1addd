"""A campaign's report: one HTML file that needs nothing else."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup
from sqlalchemy import Connection, select

from linkwright.drawings import mechanism_svg
from linkwright.models.campaign import Summary
from linkwright.models.design import METRICS
from linkwright.models.problem import Problem
from linkwright.review.templates import templates_in
from linkwright.tasks.runs import unit_name
from service.campaigns import plots
from service.campaigns.queries import find_campaign
from service.campaigns.statistics import SIGNIFICANCE, parameters_of
from service.campaigns.summary import Results
from service.jobs.queries import find_job
from service.store.database import Database
from service.store.tables import history, jobs

MOST_PROBLEMS, MOST_ROWS, MOST_BOXES, MOST_CURVES, MOST_PAIRS = 12, 200, 40, 10, 28
RUNS_IN_A_CURVE = 31
LONGEST_LABEL = 48

_pages = templates_in("service.campaigns")
_pages.filters["figure"] = lambda value: "–" if value is None else f"{value:.4g}"
_pages.filters["share"] = lambda value: "–" if value is None else f"{value:.0%}"
_pages.filters["percent"] = lambda value: "–" if value is None else f"{100 * value:.4g}%"


def report_html(database: Database, campaign_id: str) -> str:
    results = Results.of(database, campaign_id)
    summary, problems = results.summary(), results.problems()
    with database.reading() as connection:
        campaign = find_campaign(connection, campaign_id)
    sections = [_section(results, summary, name, cells) for name, cells in list(problems.items())[:MOST_PROBLEMS]]
    return _pages.get_template("report.html").render(
        campaign=campaign, sections=sections, problems=len(problems), wins=_wins(summary), level=SIGNIFICANCE
    )


def _wins(summary: Summary) -> dict[str, Any] | None:
    """A table of wins, if several problems have their cells in the same settings."""
    comparisons = summary.comparisons
    counts = {len(comparison.cells) for comparison in comparisons}
    if len(comparisons) < 2 or len(counts) > 1 or max(counts) > MOST_CURVES:
        return None
    shared = {}
    for place, numbers in enumerate(zip(*(comparison.cells for comparison in comparisons), strict=True)):
        first, *others = (summary.cells[number].parameters for number in numbers)
        shared[place] = {path: value for path, value in first.items() if all(o.get(path) == value for o in others)}
    headings = list(_settings(shared).values())
    if len(set(headings)) < len(headings):
        return None
    rows = [(each.problem, list(zip(each.wins, each.wins_holm, strict=True))) for each in comparisons]
    totals = np.sum([counts for _, counts in rows], axis=0).tolist()
    return {"headings": headings, "rows": rows[:MOST_ROWS], "totals": totals}


def _section(results: Results, summary: Summary, problem: str, numbers: Sequence[int]) -> dict[str, Any]:
    cells = summary.cells
    comparison = next((each for each in summary.comparisons if each.problem == problem), None)
    ranked = sorted(numbers, key=lambda number: (-cells[number].feasible, cells[number].median or 0))
    settings = _settings({number: cells[number].parameters for number in numbers})
    labels = {number: f"{place + 1}: {_short(settings[number])}".rstrip(": ") for place, number in enumerate(numbers)}
    feasible = [number for number in ranked if cells[number].feasible]
    section = {
        "problem": problem,
        "cells": len(numbers),
        "places": {number: place + 1 for place, number in enumerate(numbers)},
        "rows": [(number, settings[number], cells[number]) for number in sorted(ranked[:MOST_ROWS])],
        "ranks": dict(zip(numbers, comparison.friedman.mean_ranks, strict=False)) if comparison else {},
        "wins": dict(zip(numbers, zip(comparison.wins, comparison.wins_holm, strict=True), strict=True))
        if comparison
        else {},
        "reference": (results.study.request.references or {}).get(problem),
        "comparison": comparison,
        "pairs": sorted(comparison.pairs, key=lambda pair: pair.p)[:MOST_PAIRS] if comparison else [],
        "correlations": {(each.first, each.second): each.r for each in comparison.correlations} if comparison else {},
        "figures": [],
        "best": None,
    }
    if not feasible:
        return section
    winner = min(feasible, key=lambda number: cells[number].best or 0)
    with results.database.reading() as connection:
        job = find_job(connection, (cells[winner].best_design_id or "").rpartition("-")[0])
        curves = {labels[number]: _curves(connection, results, number) for number in sorted(feasible[:MOST_CURVES])}
    stated = Problem.parse(job.request["problem"])
    metric = (METRICS | {"sum_squared": "sum of squared errors"})[stated.objective]
    metric += f" ({unit_name(stated, 'force')})" if stated.objective == "input_force" else ""
    boxes = {labels[number]: results.values(number) for number in sorted(feasible[:MOST_BOXES])}
    figures = [
        (f"The feasible runs of {_some(boxes, feasible)}. Whiskers reach the extremes.", plots.box_plot(boxes, metric))
    ]
    if curves := {label: runs for label, runs in curves.items() if runs}:
        caption = f"Convergence of {_some(curves, feasible)}, over up to {RUNS_IN_A_CURVE} feasible runs each."
        figures.append((caption, plots.convergence_plot(curves, metric)))
    figures += _parameter_figures(results, feasible, metric)
    drawing = mechanism_svg(job.designs[0], job.request["problem"])
    return section | {
        "metric": metric,
        "figures": [(caption, Markup(svg)) for caption, svg in figures],
        "best": {"cell": winner, "design": job.designs[0], "drawing": Markup(drawing)},
        "parameters": parameters_of(job.designs[0]),
    }


def _some(shown: Mapping[str, object], cells: Sequence[int]) -> str:
    return "each cell" if len(shown) == len(cells) else f"the {len(shown)} best cells"


def _settings(parameters: Mapping[int, dict[str, Any]]) -> dict[int, str]:
    """In words, the parameters in which the cells differ."""
    paths = dict.fromkeys(path for each in parameters.values() for path in each)
    differing = [path for path in paths if len({json.dumps(each.get(path)) for each in parameters.values()}) > 1]
    names = [path.rpartition(".")[2] for path in differing]
    names = names if len(set(names)) == len(names) and not any(map(str.isdigit, names)) else differing
    return {
        number: ", ".join(
            f"{name} {_words(each[path])}" for name, path in zip(names, differing, strict=True) if path in each
        )
        for number, each in parameters.items()
    }


def _words(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _short(text: str) -> str:
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


def _curves(connection: Connection, results: Results, cell: int) -> list[plots.Curve]:
    job_ids = [run.job_id for run in results.runs[cell] if run.state == "succeeded"][:RUNS_IN_A_CURVE]
    query = select(history).join(jobs).where(jobs.c.id.in_(job_ids)).order_by(*history.c["job", "generation", "island"])
    curves: dict[int, tuple[list[float], list[float]]] = {}
    spent: dict[int, dict[int, int]] = {}
    for row in connection.execute(query):
        (evaluations, bests), islands = curves.setdefault(row.job, ([], [])), spent.setdefault(row.job, {})
        islands[row.island] = row.evaluations
        evaluations.append(sum(islands.values()))
        bests.append(min([*bests[-1:], math.inf if row.best is None else row.best]))
    return list(curves.values())


def _parameter_figures(results: Results, cells: Sequence[int], metric: str) -> Iterator[tuple[str, str]]:
    for path in results.study.paths:
        samples: dict[float, list[float]] = {}
        for number in cells:
            if type(setting := results.study.cells[number].parameters.get(path)) in (int, float):
                samples.setdefault(float(setting or 0), []).extend(results.values(number))
        if len(samples) > 1:
            yield f"The {metric} against {path}, over all other settings.", plots.parameter_plot(path, samples, metric)
