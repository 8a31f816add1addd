"""How commands read a request or a file of points."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.files import about, read_bytes
from service.cli.mechanisms import read_mechanism
from service.cli.terminal import inert, tell

if TYPE_CHECKING:
    from linkwright.readers import Target

READING_OPTIONS = ("columns", "sheet", "layer", "track", "samples", "chain")
NEEDS_DRAWING = "--{0} names a layer of a drawing, so give the drawing to `solve` with --{0}-file"


def _option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Reading a file of points", **settings)


RequestFile = Annotated[Path, typer.Argument(metavar="FILE", help="A request in JSON, or a file of points.")]
Mechanism = Annotated[
    str | None,
    typer.Option(
        help="four-bar, crank-slider, slotted-link, any of those, six-bar, eight-bar, ten-bar or lever, or several "
        "with commas. Or a linkage to start from: a JSON file, or a classic such as jansen."
    ),
]
Columns = Annotated[str | None, _option(metavar="X,Y", help="The columns of x and y, by name or from 1.")]
Sheet = Annotated[str | None, _option(help="The workbook's sheet.")]
Layer = Annotated[str | None, _option(help="A DXF layer, or an SVG element's id or label.")]
Obstacles = Annotated[
    str | None, _option(metavar="LAYER", help="The DXF layer or SVG group whose closed outlines are obstacles.")
]
ObstaclesFile = Annotated[
    Path | None, _option(metavar="DRAWING", help="Take the obstacles from this drawing, and not from FILE.")
]
Bodies = Annotated[
    str | None, _option(metavar="LAYER", help="The layer or group whose outlines are bodies, at the first target.")
]
BodiesFile = Annotated[Path | None, _option(metavar="DRAWING", help="Take the bodies from this drawing.")]
Track = Annotated[str | None, _option(help="One of the tracks in a table, by name or from 1, or all.")]
Closed = Annotated[bool | None, _option("--closed/--open", help="Whether the path returns to its start.")]
Curve = Annotated[
    bool | None, _option("--curve/--no-curve", help="Whether the tracer should keep to a curve between the points.")
]
Units = Annotated[str | None, _option(help="mm, cm, m or in.")]
Samples = Annotated[int | None, _option(help="How many points to take from a curve or a dense trace.")]
Chain = Annotated[bool, _option("--chain", help="Put unordered points in order.")]


@dataclass(frozen=True)
class Reading:
    columns: str | None = None
    sheet: str | None = None
    layer: str | None = None
    track: str | None = None
    closed: bool | None = None
    units: str | None = None
    samples: int | None = None
    chain: bool = False
    obstacles: str | None = None
    bodies: str | None = None

    def refuse_layers(self) -> None:
        """Where there is no drawing to take them from."""
        for name in ("obstacles", "bodies"):
            if getattr(self, name) is not None:
                raise InputError(NEEDS_DRAWING.format(name))

    def target(self, data: bytes) -> "Target":
        from linkwright.readers import read_target

        options: dict[str, Any] = asdict(self) | {"columns": self.columns.split(",") if self.columns else None}
        return read_target(data, **options)

    def request(self, file: Path, mechanism: str | None) -> dict[str, Any]:
        from linkwright.readers import looks_like_json

        data = read_bytes(file)
        if looks_like_json(data) and not self._is_table(data):
            request = self._from_json(data)
        else:
            found = self.target(data)
            for note in found.notes:
                tell(f"note: {note}")
            request = {"name": None if str(file) == "-" else inert(file.stem)[:500], "problem": found.problem()}
        return self.overridden(request, mechanism)

    def overridden(self, request: dict[str, Any], mechanism: str | None) -> dict[str, Any]:
        chosen = mechanism and read_mechanism(mechanism)
        override(request, "problem", mechanism=chosen, closed=self.closed, units=self.units)
        return request

    def _is_table(self, data: bytes) -> bool:
        """A JSON list of pairs is a problem's points as they stand. Any other list needs reading, as options ask."""
        from linkwright.readers import read_json

        document = read_json(data)
        if not isinstance(document, list):
            return False
        are_pairs = all(isinstance(item, list) and len(item) == 2 for item in document)
        return not are_pairs or any(getattr(self, name) for name in READING_OPTIONS)

    def _from_json(self, data: bytes) -> dict[str, Any]:
        from linkwright.readers import read_json

        self.refuse_layers()
        for name in READING_OPTIONS:
            if getattr(self, name):
                raise InputError(f"--{name} is for a file of points, and this is JSON")
        document = read_json(data)
        if isinstance(document, list):
            return {"problem": {"points": document}}
        if not isinstance(document, dict):
            raise InputError("a request should be an object")
        is_a_problem = "problem" not in document and {"points", "start", "task"} & document.keys()
        return (
            {"problem": {name: value for name, value in document.items() if name != "notes"}}
            if is_a_problem
            else document
        )


def add_outlines(problem: dict[str, Any], drawing: Path, layer: str | None, are_bodies: bool = False) -> None:
    """Add a drawing's obstacles or bodies to the problem's. A malformed problem is left for its own check."""
    from linkwright.readers.common.units import PROBLEM_UNITS
    from linkwright.readers.target import read_outlines

    units = problem["units"] if problem.get("units") in PROBLEM_UNITS else None
    with about(drawing):
        polygons, notes = read_outlines(read_bytes(drawing), layer, units, are_bodies)
    for note in notes:
        tell(f"note: {note}")
    constraints = problem["constraints"] = problem.get("constraints") or {}
    holder, name = (problem, "bodies") if are_bodies else (constraints, "keep_out")
    outlines = [list(map(list, corners)) for corners in polygons]
    if isinstance(holder, dict) and isinstance(own := holder.get(name) or [], list):
        holder[name] = own + [{"link": "coupler", "outline": each} if are_bodies else each for each in outlines]


def override(request: dict[str, Any], part: str, **values: object) -> None:
    given = {name: value for name, value in values.items() if value is not None}
    if given and isinstance(request.setdefault(part, {}), dict):
        request[part].update(given)


def target(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, a workbook or a drawing.")],
    columns: Columns = None,
    sheet: Sheet = None,
    layer: Layer = None,
    track: Track = None,
    closed: Closed = None,
    units: Units = None,
    samples: Samples = None,
    chain: Chain = False,
    obstacles: Obstacles = None,
    bodies: Bodies = None,
) -> None:
    """Print, as JSON, how a file of points is read. `solve` takes that JSON too."""
    reading = Reading(columns, sheet, layer, track, closed, units, samples, chain, obstacles, bodies)
    with about(file):
        found = reading.target(read_bytes(file))
    print(json.dumps(found.problem() | {"units": found.units, "notes": found.notes}))
