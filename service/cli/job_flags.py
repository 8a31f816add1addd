"""The flags that state a job, or change the one in a file."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args

import typer

from linkwright.errors import InputError
from linkwright.models.constraints import RULES, Constraints, form_of
from linkwright.models.problem import Objective, Problem, TradeOff

CONSTRAINTS = "Constraints ('off' lifts one, and a bound that is left out of a box is none)"
BOX = "X0:X1,Y0:Y1, such as -100:100,50:"


def _option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="Stating the job", **settings)


Swing = Annotated[float | None, _option(metavar="DEGREES", help="The output's swing, in a stroke or on a lever.")]
Travel = Annotated[float | None, _option(metavar="LENGTH", help="A stroke: a slider's travel.")]
TimeRatio = Annotated[float | None, _option(help="A stroke: its slow time over its quick time.", show_default="1")]
CrankAngles = Annotated[str | None, _option(metavar="A,B,…", help="The crank's angle at each target.")]
OutputAngles = Annotated[str | None, _option(metavar="A,B,…", help="A function: the output's angle at each.")]
OutputTravels = Annotated[str | None, _option(metavar="A,B,…", help="A function: a slider's place at each.")]
Minimise = Annotated[str | None, _option(metavar="|".join(get_args(Objective)), help="What to minimise.")]
Against = Annotated[
    str | None, _option(metavar="|".join(get_args(TradeOff)), help="List the front of the error against it.")
]
Tolerance = Annotated[float | None, _option(help="The largest miss allowed at any target.")]
Exact = Annotated[list[int] | None, _option(metavar="N", help="This target, counted from 1, must be met exactly.")]
BodyLink = Annotated[str | None, _option(metavar="LINK", help="The link that carries the bodies.")]
ObstacleExcept = Annotated[str | None, _option(metavar="JOINT,…", help="These joints may enter the obstacles.")]
ObstacleClearance = Annotated[float | None, _option(metavar="LENGTH", help="Keep so far from the obstacles.")]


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
    trade_off: str | None

    def new_problem(self, goes_round: bool) -> dict[str, Any]:
        """What flags that stand without a file imply. Unless a crank `goes_round`, a swing is made once, exactly."""
        problem: dict[str, Any] = {"task": "function"}
        if self.swing is not None or self.travel is not None:
            problem |= (
                {"task": "stroke", "time_ratio": 1.0} if goes_round or self.time_ratio else {"tolerances": [0, 0]}
            )
        elif not (self.output_angles or self.output_travels):
            raise InputError("give a FILE, or --swing or --travel for a stroke, or --output-angles for a function")
        return problem | {"mechanism": "crank-slider" if self.travel is not None or self.output_travels else "four-bar"}

    def apply(self, problem: dict[str, Any]) -> None:
        if problem.get("task") == "function":
            update(problem, output_angles_deg=None if self.swing is None else [0, self.swing])
            update(problem, output_travels=None if self.travel is None else [0, self.travel])
        else:
            update(problem, swing_deg=self.swing, travel=self.travel)
        update(problem, time_ratio=self.time_ratio, minimise=self.minimise)
        update(problem, tolerances=self.tolerance, trade_off=self.trade_off)
        update(problem, output_angles_deg=_numbers("--output-angles", self.output_angles))
        update(problem, output_travels=_numbers("--output-travels", self.output_travels))
        if angles := _numbers("--crank-angles", self.crank_angles):
            part_of(problem, "timing")["crank_angles_deg"] = angles


def make_exact(problem: dict[str, Any], numbers: list[int]) -> None:
    """Their tolerance becomes 0, and the other targets keep theirs."""
    count, given = len(Problem.parse(problem | {"minimise": None}).targets), problem.get("tolerances")
    if problem.get("task") in ("line", "stroke"):
        raise InputError(f"--exact is for a path, a motion or a function, and this is a {problem['task']}")
    problem["tolerances"] = given if isinstance(given, list) else [given] * count
    for number in numbers:
        if not 1 <= number <= count:
            raise InputError(f"--exact: the targets are counted from 1 to {count}, and there is no target {number}")
        problem["tolerances"][number - 1] = 0


def mount_bodies(problem: dict[str, Any], link: str) -> None:
    if not isinstance(bodies := problem.get("bodies"), list):
        raise InputError("--body-link says which link carries the bodies, and there are none. Give them with --bodies")
    for body in bodies:
        update(body, link=link)


def qualify_obstacles(problem: dict[str, Any], joints: str | None, clearance: float | None) -> None:
    match problem:
        case {"constraints": {"keep_out": [_, *_] as obstacles}}:
            obstacles[:] = (each if isinstance(each, dict) else {"outline": each} for each in obstacles[:])
            admitted = None if joints is None else [joint.strip() for joint in joints.split(",")]
            for obstacle in obstacles:
                update(obstacle, **{"except": admitted, "clearance": clearance})
        case _:
            raise InputError("--obstacle-except and --obstacle-clearance need obstacles. Give them with --obstacles")


def with_constraint_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag in place of its `**constraints` for each constraint that fits into one."""
    own = inspect.signature(command)
    flags = [_parameter(name) for name in RULES if form_of(name).kind]
    vars(command)["__signature__"] = own.replace(parameters=[*list(own.parameters.values())[:-1], *flags])
    return command


def constrain(problem: dict[str, Any], flags: dict[str, str | bool | None]) -> None:
    given = {name: _constraint(name, text) for name, text in flags.items() if text not in (None, False)}
    if given:
        part_of(problem, "constraints").update(given)


def _flag(name: str) -> str:
    return "--" + (RULES[name].flag or name.removesuffix("_deg").replace("_", "-"))


def _parameter(name: str) -> inspect.Parameter:
    rule, (kind, choices) = RULES[name], form_of(name)
    words = (Constraints.model_fields[name].description or "").partition("\n")[0]
    if kind == "switch":
        words = f"Allow {rule.loosening.words}." if rule.buildable and rule.loosening else words
    number = {"length": "LENGTH", "°": "DEGREES"}.get(rule.unit, "NUMBER")
    metavar = {"number": number, "range": "LOW:HIGH", "box": "X0:X1,Y0:Y1", "choice": "|".join(choices)}.get(kind or "")
    usual = rule.hint or (f"{rule.buildable:g}" if metavar and rule.buildable else False)
    option = typer.Option(_flag(name), metavar=metavar, help=words, show_default=usual, rich_help_panel=CONSTRAINTS)
    hint, default = (Annotated[str | None, option], None) if metavar else (Annotated[bool, option], False)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hint)


def _constraint(name: str, text: Any) -> Any:
    flag, kind = _flag(name), form_of(name).kind
    if kind == "switch":
        return not RULES[name].buildable
    if text == "off" or kind == "choice":
        return None if text == "off" else text
    if kind == "number":
        return numbers_in(flag, text, "a number")[0]
    return box_from(flag, text) if kind == "box" else numbers_in(flag, text, "LOW:HIGH", blanks=True)


def box_from(flag: str, text: str) -> dict[str, Any]:
    bounds = numbers_in(flag, text, BOX, blanks=True)
    return {"x": bounds[:2], "y": bounds[2:]}


def numbers_in(flag: str, text: str, form: str, blanks: bool = False) -> list[Any]:
    """They must have the marks between them that the `form` has, before any example in it."""
    marks = re.compile("[,:@]")
    numbers = _numbers(flag, text, marks.pattern) or []
    if marks.findall(text) != marks.findall(form.partition(", ")[0]) or (None in numbers and not blanks):
        raise InputError(f"{flag}: write {form}, not {text!r:.60}")
    return numbers


def part_of(document: dict[str, Any], *path: str) -> dict[str, Any]:
    """The object at that path, which is made if need be. A malformed one is left for the problem's own check."""
    for name in path:
        part = document[name] = document.get(name) or {}
        document = part if isinstance(part, dict) else {}
    return document


def update(document: object, **values: object) -> None:
    if isinstance(document, dict):
        document.update({name: value for name, value in values.items() if value is not None})


def _numbers(flag: str, text: str | None, separator: str = ",") -> list[float | None] | None:
    """A blank stands for none."""
    try:
        return None if text is None else [float(word) if word.strip() else None for word in re.split(separator, text)]
    except ValueError:
        raise InputError(f"{flag}: {text!r:.60} has something that is not a number") from None
