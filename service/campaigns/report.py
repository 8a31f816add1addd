"""A campaign's report: one HTML file that needs nothing else."""

import math
from collections.abc import Iterator, Mapping, Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np
from markupsafe import Markup
from sqlalchemy import Connection, select

from linkwright.drawings import mechanism_svg
from linkwright.models.campaign import (
    Summary,
    differing_paths,
    of_problem,
    setting_name,
    settings_in_words,
)
from linkwright.review.templates import templates_in
from linkwright.tasks.runs import plainly
from service.campaigns import plots, setting_plots
from service.campaigns.choices import BOUNDED, Found, best_of_cells, choose, found_in, fronts_of, measure_of
from service.campaigns.queries import find_campaign
from service.campaigns.statistics import SIGNIFICANCE, parameters_of
from service.campaigns.summary import Results
from service.jobs.queries import find_job
from service.store.database import Database
from service.store.tables import history, jobs

MOST_PROBLEMS, MOST_ROWS, MOST_BOXES, MOST_CURVES, MOST_PAIRS = 12, 200, 40, 10, 28
RUNS_IN_A_CURVE = 31
LONGEST_LABEL = 48
MOST_SQUARES, MOST_SCATTERS = 2500, 8

_pages = templates_in("service.campaigns")
_pages.filters["figure"] = lambda value: "–" if value is None else plainly(value)
_pages.filters["share"] = lambda value: "–" if value is None else f"{value:.0%}"
_pages.filters["percent"] = lambda value: "–" if value is None else f"{100 * value:.4g}%"


def report_html(database: Database, campaign_id: str) -> str:
    results = Results.of(database, campaign_id)
    summary = results.summary()
    with database.reading() as connection:
        campaign = find_campaign(connection, campaign_id)
    varied = {
        name
        for name, numbers in results.problems().items()
        if any(map(of_problem, differing_paths([summary.cells[number].parameters for number in numbers])))
    }
    groups: dict[tuple[str, ...], list[int]] = {}  # cells share a table only if their figures mean the same
    for number, (cell, legend) in enumerate(zip(summary.cells, results.legends, strict=True)):
        groups.setdefault((cell.problem, *(each.heading for each in legend.figures.values())), []).append(number)
    sections = [
        _section(results, summary, numbers, of_methods=name not in varied)
        for (name, *_), numbers in list(groups.items())[:MOST_PROBLEMS]
    ]
    return _pages.get_template("report.html").render(
        campaign=campaign,
        summary=summary,
        sections=sections,
        problems=len(groups),
        wins=None if varied else _wins(summary),
        level=SIGNIFICANCE,
    )


def _wins(summary: Summary) -> dict[str, Any] | None:
    """A table of wins, if several problems have their cells in the same settings."""
    comparisons = summary.comparisons
    counts = {len(comparison.cells) for comparison in comparisons}
    if len(comparisons) < 2 or len(counts) > 1 or max(counts) > MOST_CURVES:
        return None
    shared = []
    for numbers in zip(*(comparison.cells for comparison in comparisons), strict=True):
        first, *others = (summary.cells[number].parameters for number in numbers)
        shared.append({path: value for path, value in first.items() if all(o.get(path) == value for o in others)})
    headings = [settings_in_words(each, differing_paths(shared)) for each in shared]
    if len(set(headings)) < len(headings):
        return None
    rows = [(each.problem, list(zip(each.wins, each.wins_holm, strict=True))) for each in comparisons]
    totals = np.sum([counts for _, counts in rows], axis=0).tolist()
    return {"headings": headings, "rows": rows[:MOST_ROWS], "totals": totals}


def _section(results: Results, summary: Summary, numbers: Sequence[int], of_methods: bool) -> dict[str, Any]:
    """About cells of one problem and one metric. A study of the problem itself offers designs to choose from."""
    cells, legend, found = summary.cells, results.legends[numbers[0]].figures, found_in(results, numbers)
    paths = differing_paths([cells[number].parameters for number in numbers])
    fronts = fronts_of(found, paths) if found and not of_methods else {}
    chosen = dict(zip(ascii_uppercase, choose(found, fronts) if found and not of_methods else found[:1], strict=False))
    ranked = sorted(numbers, key=lambda number: (-cells[number].feasible, cells[number].median or 0))
    shown = sorted({*ranked[:MOST_ROWS], *(each.cell for each in chosen.values())})
    known = {name for each in found for name in each.values if legend[name] != legend["metric"]}
    section: dict[str, Any] = {
        "problem": cells[numbers[0]].problem,
        "of_methods": of_methods,
        "varies_search": not all(map(of_problem, paths)),
        "metric": legend["metric"].heading,
        "columns": {name: it.heading for name, it in legend.items() if name in known or name == "metric"},
        "cells": len(numbers),
        "places": {number: place + 1 for place, number in enumerate(numbers)},
        "settings": {number: settings_in_words(cells[number].parameters, paths) for number in shown},
        "reference": (results.study.request.references or {}).get(cells[numbers[0]].problem),
        "chosen": [_drawn(results, letter, each) for letter, each in chosen.items()],
        "figures": [],
    }
    if found and not of_methods:
        section["figures"] = list(_of_a_problem(results, numbers, paths, found, fronts, chosen))
    elif found:
        section |= _of_methods(results, summary, section, [number for number in ranked if cells[number].feasible])
        if not (results.study.request.variants and len(paths) > 1):  # whose settings change together
            medians = {number: cells[number].median for number in numbers}
            section["figures"] += _against_settings(results, medians, paths, "metric", "The median of each cell", {})
    return section


def _of_a_problem(
    results: Results,
    numbers: Sequence[int],
    paths: Sequence[str],
    found: Sequence[Found],
    fronts: Mapping[str, Sequence[Found]],
    chosen: Mapping[str, Found],
) -> Iterator[tuple[str, str]]:
    legend, measure, best = results.legends[numbers[0]].figures, measure_of(found), best_of_cells(found)
    values = {number: best[number].values[measure] if number in best else None for number in numbers}
    caption = (
        "The best run of each cell" if measure == "metric" else "Every design fits exactly. The best angle of each cell"
    )
    yield from _against_settings(results, values, paths, measure, caption, chosen)
    for name, front in fronts.items():
        runs, line = (np.array([(it.values[name], it.values[measure]) for it in each]) for each in (found, front))
        marks = {letter: (each.values[name], each.values[measure]) for letter, each in chosen.items()}
        caption = f"No run beats one on the front in both the {legend[measure].label} and the {legend[name].label}."
        yield caption, setting_plots.front_plot(runs, line, legend[name].heading, legend[measure].heading, marks)


def _drawn(results: Results, letter: str, found: Found) -> dict[str, Any]:
    with results.database.reading() as connection:
        job = find_job(connection, found.design_id.rpartition("-")[0])
    design = job.designs[0]
    drawing = Markup(mechanism_svg(design, job.request["problem"], title=f"Design {letter}"))
    return found._asdict() | {"letter": letter, "design": design, "drawing": drawing, "given": parameters_of(design)}


def _of_methods(results: Results, summary: Summary, section: dict[str, Any], feasible: Sequence[int]) -> dict[str, Any]:
    """The statistics of a study whose cells all solve the same problem. `feasible` starts with the best cells."""
    comparison = next((each for each in summary.comparisons if each.problem == section["problem"]), None)
    labels = {n: f"{section['places'][n]}: {_short(words)}".rstrip(": ") for n, words in section["settings"].items()}
    with results.database.reading() as connection:
        curves = {labels[number]: _curves(connection, results, number) for number in sorted(feasible[:MOST_CURVES])}
    boxes = {labels[number]: results.values(number) for number in sorted(feasible[:MOST_BOXES])}
    caption = f"The feasible runs of {_some(boxes, feasible)}. Whiskers reach the extremes."
    figures = [(caption, plots.box_plot(boxes, section["metric"]))]
    if curves := {label: runs for label, runs in curves.items() if runs}:
        caption = f"Convergence of {_some(curves, feasible)}: the median of up to {RUNS_IN_A_CURVE} feasible runs each."
        figures.append((caption, plots.convergence_plot(curves, section["metric"])))
    if not comparison:
        return {"figures": figures}
    return {
        "figures": figures,
        "comparison": comparison,
        "ranks": dict(zip(comparison.cells, comparison.friedman.mean_ranks, strict=False)),
        "wins": dict(zip(comparison.cells, zip(comparison.wins, comparison.wins_holm, strict=True), strict=True)),
        "pairs": sorted(comparison.pairs, key=lambda pair: pair.p)[:MOST_PAIRS],
        "correlations": {(each.first, each.second): each.r for each in comparison.correlations},
    }


def _against_settings(
    results: Results,
    by_cell: Mapping[int, float | None],
    paths: Sequence[str],
    figure: str,
    caption: str,
    chosen: Mapping[str, Found],
) -> Iterator[tuple[str, str]]:
    """A curve for one setting, a map for two, and otherwise a scatter plot for each. Nothing is averaged over cells."""
    legend, ranges, settings = results.legends[min(by_cell)].figures, results.study.request.ranges or {}, []
    for path in paths[:MOST_SCATTERS]:
        name = setting_name(path)
        unit = legend[BOUNDED[name]].unit if BOUNDED.get(name) in legend and "relative" not in name else ""
        levels = [results.study.cells[number].parameters.get(path, "not set") for number in by_cell]
        is_log = path in ranges and ranges[path].scale == "log"
        settings.append(setting_plots.Setting(f"{name} ({unit})" if unit else name, levels, is_log))
    ended = {number for number in by_cell if any(run.state in ("succeeded", "failed") for run in results.runs[number])}
    values = [value if number in ended else math.nan for number, value in by_cell.items()]
    marked = {letter: list(by_cell).index(each.cell) for letter, each in chosen.items()}
    marks, heading = (
        " Letters mark the cells of the designs below, and A is the best." * bool(marked),
        legend[figure].heading,
    )
    if len(paths) == 2 and not ranges and math.prod(len(each.levels()[0]) for each in settings) <= MOST_SQUARES:
        marks += " Hatched cells have no design." if None in values else ""
        yield f"{caption}.{marks}", setting_plots.setting_map(settings[0], settings[1], values, heading, marked)
        return
    for each in settings:
        svg = setting_plots.against_setting(each, values, heading, marked, joined=len(paths) == 1 and not ranges)
        yield f"{caption}, against {each.title}.{marks if each is settings[0] else ''}", svg


def _some(shown: Mapping[str, object], cells: Sequence[int]) -> str:
    return "each cell" if len(shown) == len(cells) else f"the {len(shown)} best cells"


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
