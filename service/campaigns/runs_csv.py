"""A row for each run."""

from collections.abc import Iterator

from linkwright.spreadsheets import csv_text
from service.campaigns.figures import FIGURES, legends_of
from service.campaigns.queries import Run, campaign_row, runs_of, study_of
from service.store.database import Database

AFTER_THE_PARAMETERS = ("repeat", "seed", "state", "value", "evaluations", "seconds", "design_id", "failure")
UNITS = {"value_unit": "metric", "error_unit": "rms_error", "length_unit": "size", "force_unit": "peak_input_force"}
"""Each of these columns has the unit of a figure, because units differ from one problem to the next."""
IN_ASCII = str.maketrans({"²": "^2", "°": "deg", "·": "*"})  # or the file would need a byte order mark


def runs_csv(database: Database, campaign_id: str) -> Iterator[str]:
    with database.reading() as connection:
        study = study_of(connection, campaign_row(connection, campaign_id).id)
    seeds = [study.request_of(cell)["search"]["seed"] for cell in range(len(study.cells))]
    legends = legends_of(study)

    def row(run: Run) -> list[object]:
        (repeat, cell), seed = study.place_of(run.number), seeds[run.number % len(seeds)]
        settings = [cell.parameters.get(path, "") for path in study.paths]
        outcome = run.state, run.value, run.evaluations, run.seconds and round(run.seconds, 4), run.design_id
        legend = legends[run.number % len(legends)]
        values, figures = legend.values(run.value, run.stored), legend.figures
        return [
            run.job_id,
            cell.problem,
            *("null" if each is None else each for each in settings),
            repeat,
            seed + repeat,
            *outcome,
            run.failure_code,
            *map(values.get, FIGURES),
            figures["metric"].label,
            *(figures[name].unit.translate(IN_ASCII) if name in values else "" for name in UNITS.values()),
        ]

    headings = ["job_id", "problem", *study.paths, *AFTER_THE_PARAMETERS, *FIGURES, "value_name", *UNITS]
    ascii_only = study.request.model_dump_json(exclude={"name", "tags"}).isascii()
    return csv_text(headings, map(row, runs_of(database, campaign_id)), ascii_only=ascii_only)
