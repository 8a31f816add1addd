"""The flags that state a job, or change the one in a file."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from linkwright.errors import InputError


def _option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Stating the job", **settings)


Swing = Annotated[float | None, _option(metavar="DEGREES", help="A stroke: the output's swing.")]
Travel = Annotated[float | None, _option(metavar="LENGTH", help="A stroke: a slider's travel.")]
TimeRatio = Annotated[float | None, _option(help="A stroke: its slow time over its quick time.", show_default="1")]
CrankAngles = Annotated[str | None, _option(metavar="A,B,…", help="The crank's angle at each target.")]
OutputAngles = Annotated[str | None, _option(metavar="A,B,…", help="A function: the output's angle at each.")]
OutputTravels = Annotated[str | None, _option(metavar="A,B,…", help="A function: a slider's place at each.")]
Minimise = Annotated[str | None, _option(help="sum_squared, max or size.")]
Tolerance = Annotated[float | None, _option(help="The largest miss allowed at any target.")]
Rocking = Annotated[bool, _option("--rocking", help="The crank need not turn fully.")]
Transmission = Annotated[float | None, _option(metavar="DEGREES", help="The least transmission angle.")]
GroundPivots = Annotated[
    str | None, _option(metavar="X0:X1,Y0:Y1", help="A box for the ground's pivots. Leave a bound out for none.")
]
Envelope = Annotated[str | None, _option(metavar="X0:X1,Y0:Y1", help="A box for every joint, such as :,0: for y ≥ 0.")]
RoundTo = Annotated[float | None, _option(metavar="STEP", help="Make every dimension a multiple of it.")]
Sensitivity = Annotated[float | None, _option(help="How many times a hole's error the tracer may be off by.")]


@dataclass(frozen=True)
class JobFlags:
    swing: float | None
    travel: float | None
    time_ratio: float | None
    crank_angles: str | None
    output_angles: str | None
    output_travels: str | None
    minimise: str | None
    tolerance: float | None
    rocking: bool
    min_transmission: float | None
    ground_pivots: str | None
    envelope: str | None
    round_to: float | None
    max_sensitivity: float | None

    def new_problem(self) -> dict[str, Any]:
        """What flags that stand without a file imply."""
        if self.swing is not None or self.travel is not None:
            problem: dict[str, Any] = {"task": "stroke", "time_ratio": 1.0}
        elif self.output_angles or self.output_travels:
            if not self.crank_angles:
                raise InputError("a function also needs --crank-angles, with one for each value of the output")
            problem = {"task": "function"}
        else:
            raise InputError("give a FILE, or --swing or --travel for a stroke, or --output-angles for a function")
        return problem | {"mechanism": "crank-slider" if self.travel is not None or self.output_travels else "four-bar"}

    def apply(self, problem: dict[str, Any]) -> None:
        _update(problem, swing_deg=self.swing, travel=self.travel, time_ratio=self.time_ratio)
        _update(problem, minimise=self.minimise, tolerances=self.tolerance)
        _update(problem, output_angles_deg=_numbers("--output-angles", self.output_angles))
        _update(problem, output_travels=_numbers("--output-travels", self.output_travels))
        timing = {"crank_angles_deg": _numbers("--crank-angles", self.crank_angles)}
        constraints = {
            "full_rotation": False if self.rocking else None,
            "min_transmission_angle_deg": self.min_transmission,
            "ground_pivots": _box("--ground-pivots", self.ground_pivots),
            "envelope": _box("--envelope", self.envelope),
            "round_to": self.round_to,
            "max_sensitivity": self.max_sensitivity,
        }
        for name, values in (("timing", timing), ("constraints", constraints)):
            if any(value is not None for value in values.values()):
                problem[name] = problem.get(name) or {}
                _update(problem[name], **values)


def _update(document: object, **values: object) -> None:
    if isinstance(document, dict):
        document.update({name: value for name, value in values.items() if value is not None})


def _numbers(flag: str, text: str | None, separator: str = ",") -> list[float | None] | None:
    """A blank stands for none."""
    try:
        return None if text is None else [float(word) if word.strip() else None for word in text.split(separator)]
    except ValueError:
        raise InputError(f"{flag}: write numbers with {separator!r} between them, not {text!r:.60}") from None


def _box(flag: str, text: str | None) -> dict[str, Any] | None:
    if text is None:
        return None
    if [side.count(":") for side in text.split(",")] != [1, 1]:
        raise InputError(f"{flag}: write X0:X1,Y0:Y1, such as -100:100,50:, not {text!r:.60}")
    return {axis: _numbers(flag, side, ":") for axis, side in zip("xy", text.split(","), strict=True)}
