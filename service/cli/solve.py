"""The command that designs mechanisms."""

from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli import job_flags, machine_flags, mechanisms, targets
from service.cli.files import about, writable
from service.cli.terminal import INTERRUPTED, JOB_FAILED, AsJson, complain, notice, print_json, tell

if TYPE_CHECKING:
    from linkwright.client import Client
    from linkwright.models.job import HistoryRow, Job
    from service.embedded.in_process import InProcess
    from service.settings import Settings

Folder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write the designs and their drawings there.")
]


@job_flags.with_constraint_flags
def solve(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A request in JSON, or a file of points. - is standard input.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same designs.")] = None,
    mechanism: targets.Mechanism = None,
    method: Annotated[str | None, typer.Option(help="auto, or a paper's method such as yao-de.")] = None,
    effort: Annotated[float | None, typer.Option(help="Search so many times as long as usual.")] = None,
    designs: Annotated[int | None, typer.Option(help="List so many of the best, or of a front, and no choice.")] = None,
    folder: Folder = None,
    as_json: AsJson = False,
    columns: targets.Columns = None,
    sheet: targets.Sheet = None,
    layer: targets.Layer = None,
    track: targets.Track = None,
    closed: targets.Closed = None,
    units: targets.Units = None,
    samples: targets.Samples = None,
    chain: targets.Chain = False,
    obstacles: targets.Obstacles = None,
    obstacles_file: targets.ObstaclesFile = None,
    obstacle_except: job_flags.ObstacleExcept = None,
    obstacle_clearance: job_flags.ObstacleClearance = None,
    bodies: targets.Bodies = None,
    bodies_file: targets.BodiesFile = None,
    body_link: job_flags.BodyLink = None,
    swing: job_flags.Swing = None,
    travel: job_flags.Travel = None,
    time_ratio: job_flags.TimeRatio = None,
    crank_angles: job_flags.CrankAngles = None,
    output_angles: job_flags.OutputAngles = None,
    output_travels: job_flags.OutputTravels = None,
    minimise: job_flags.Minimise = None,
    tolerance: job_flags.Tolerance = None,
    exact: job_flags.Exact = None,
    trade_off: job_flags.Against = None,
    curve: targets.Curve = None,
    lever: machine_flags.Lever = None,
    mass: machine_flags.Mass = None,
    load: machine_flags.Load = None,
    output_load: machine_flags.Torque = None,
    strut: machine_flags.Strut = None,
    strut_force: machine_flags.StrutForce = None,
    progression: machine_flags.Progression = None,
    strut_base: machine_flags.StrutBase = None,
    strut_end: machine_flags.StrutEnd = None,
    driven: machine_flags.Driven = None,
    **constraints: str | bool | None,
) -> None:
    """Design mechanisms for a request or a file of points. A stroke, a function or a lever needs only flags."""
    flags = job_flags.JobFlags(
        swing, travel, time_ratio, crank_angles, output_angles, output_travels, minimise, tolerance, trade_off
    )
    layers = None if obstacles_file else obstacles, None if bodies_file else bodies
    reading = targets.Reading(columns, sheet, layer, track, closed, units, samples, chain, *layers)
    if file is None:
        reading.refuse_layers()
        is_held = bool(constraints["held"])
        known = mechanisms.problem_beside(mechanism) if is_held and not (swing or travel or output_angles) else None
        goes_round = not (lever or mechanism == "lever" or strut or driven or is_held)
        request = reading.overridden({"problem": known or flags.new_problem(goes_round)}, mechanism)
    else:
        with about(file):
            request = reading.request(file, mechanism)
    if isinstance(problem := request.get("problem"), dict):
        if mechanism:
            mechanisms.copy_equipment(problem)
        flags.apply(problem)
        targets.override(request, "problem", curve=curve)
        machine = lever, mass, load, output_load, strut, strut_force, progression, strut_base, strut_end, driven
        machine_flags.MachineFlags(*machine).apply(problem)
        job_flags.constrain(problem, constraints)
        if obstacles_file:
            targets.add_outlines(problem, obstacles_file, obstacles)
        if bodies_file:
            targets.add_outlines(problem, bodies_file, bodies, are_bodies=True)
        if obstacle_except is not None or obstacle_clearance is not None:
            job_flags.qualify_obstacles(problem, obstacle_except, obstacle_clearance)
        if body_link is not None:
            job_flags.mount_bodies(problem, body_link)
        if exact:
            job_flags.make_exact(problem, exact)
    targets.override(request, "search", seed=seed, method=method, effort=effort, designs=designs)
    run_request(request, file, folder, as_json)


def run_request(request: dict[str, Any], source: Path | None, folder: Path | None, as_json: bool) -> None:
    from service.cli.progress import follow
    from service.cli.tables import show_job
    from service.settings import Settings

    settings = Settings.load()
    with about(source) if source else nullcontext():
        workers, kernels = (0, []) if settings.url else _needs(request)
    if folder:
        writable(folder)
    with _service(settings, workers, kernels) as client:
        job, interrupted = follow(client, request)
        history = client.history(job.id) if folder else []
    if as_json:
        print_json(job)
    else:
        show_job(job)
    if folder:
        write_job(folder, job, history)
    if job.failure:
        complain(job.failure.message)
    if interrupted or job.state != "succeeded":
        raise typer.Exit(INTERRUPTED if interrupted else JOB_FAILED)


def _service(settings: "Settings", workers: int, kernels: list[str]) -> "AbstractContextManager[Client | InProcess]":
    if settings.url or settings.redis_url or settings.database_url:
        from linkwright.search.kernels.compiler.cache import PAPERS
        from service.cli.connection import connect

        return connect(settings, workers, PAPERS in kernels)
    from service.embedded.in_process import InProcess

    return closing(InProcess(settings, workers, notice, kernels))


def write_job(folder: Path, job: "Job", history: "list[HistoryRow]") -> None:
    """Files are named by their ids, so nothing that is there already gets replaced."""
    from linkwright import drawings

    with about(writable(folder)):
        stem = f"job-{Path(job.id).name}"
        (folder / f"{stem}.json").write_text(job.model_dump_json(indent=2), "utf-8")
        if history:
            (folder / f"{stem}-convergence.svg").write_text(drawings.convergence_plot(history), "utf-8")
        if job.designs and job.request["problem"].get("trade_off"):
            (folder / f"{stem}-front.svg").write_text(drawings.front_plot(job.designs, job.request["problem"]), "utf-8")
        for design in job.designs:
            stem = f"design-{Path(design.id or '').name}"
            (folder / f"{stem}.json").write_text(design.model_dump_json(indent=2), "utf-8")
            drawings.write_drawings(folder, stem, design, job.request["problem"], title=job.request.get("name"))
    tell(f"Wrote the job, its designs and their drawings to {folder}")


def _needs(request: dict[str, Any]) -> tuple[int, list[str]]:
    """How many workers, and which kernels. It also refuses a bad request before anything is started."""
    from linkwright.local import least_kernels
    from linkwright.models.request import Request
    from linkwright.search.engine.defaults import with_defaults
    from service.embedded.worker_process import cores

    filled = with_defaults(Request.parse(request))
    return min(cores(), filled.search.islands or 1), least_kernels(filled)
