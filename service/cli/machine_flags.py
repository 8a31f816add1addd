"""The flags that give a job its strut, its weights and its loads."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from linkwright.errors import InputError
from service.cli.job_flags import box_from, numbers_in, part_of, update


def _option(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel="A lever, a strut and the forces", **settings)


END = "[LINK=]X0:X1,Y0:Y1"
Lever = Annotated[str | None, _option(metavar="X,Y", help="A lever from 0,0 to this handle. It turns by --swing.")]
Mass = Annotated[list[str] | None, _option(metavar="[LINK=]KG@X,Y", help="A weight, and its centre at the start.")]
Load = Annotated[list[str] | None, _option(metavar="[LINK=]FX,FY@X,Y", help="A force in newtons, and where it acts.")]
Torque = Annotated[float | None, _option(help="A torque or a force on the output.")]
Strut = Annotated[str | None, _option(metavar="[NAME=]CLOSED:OPEN", help="Its lengths. Without a force, it drives.")]
StrutForce = Annotated[str | None, _option(metavar="N|LOW:HIGH", help="A spring's force, or a range to choose from.")]
Progression = Annotated[float | None, _option(help="The spring's force when closed, over that when open.")]
StrutBase = Annotated[str | None, _option(metavar=END, help="A box for its base, by default on the ground.")]
StrutEnd = Annotated[str | None, _option(metavar=END, help="A box for its end at the start, by default on the crank.")]
Driven = Annotated[str | None, _option("--input", metavar="NAME", help="Drive this link or strut, or push this joint.")]


@dataclass(frozen=True)
class MachineFlags:
    lever: str | None
    masses: list[str] | None
    loads: list[str] | None
    output_load: float | None
    strut: str | None
    force: str | None
    progression: float | None
    base: str | None
    end: str | None
    driven: str | None

    def apply(self, problem: dict[str, Any]) -> None:
        """Places are those at the first target."""
        link = "output" if problem.get("task") in ("function", "stroke") else "coupler"
        if self.lever:
            x, y = numbers_in("--lever", self.lever, "X,Y")
            problem["mechanism"], link = "lever", "crank"
            part_of(problem, "constraints", "joints")["crank_pin"] = {"x": [x, x], "y": [y, y]}
        if self.masses:
            masses = _placed("--mass", self.masses, "KG@X,Y", link)
            problem["masses"] = [{"link": on, "kg": kg, "at": at} for on, (kg, *at) in masses]
        if self.loads:
            loads = _placed("--load", self.loads, "FX,FY@X,Y", link)
            problem["loads"] = [{"link": on, "force": numbers[:2], "at": numbers[2:]} for on, numbers in loads]
        update(problem, input=self.driven, load=None if self.output_load is None else {"output": self.output_load})
        if self.strut or self.force or self.base or self.end or self.progression is not None:
            self._fit_strut(problem)
        if self.lever:
            problem.setdefault("input", "crank_pin")
        has_forces = self.force or any(map(problem.get, ("masses", "loads", "load")))
        if self.strut and has_forces and not problem.get("trade_off"):
            problem.setdefault("minimise", "input_force")

    def _fit_strut(self, problem: dict[str, Any]) -> None:
        """It is the problem's only strut, unless it has another name."""
        struts = part_of(problem, "struts")
        usual = next(iter(struts)) if len(struts) == 1 else "spring" if self.force else "cylinder"
        name, lengths = _named(self.strut or "", usual)
        if name not in struts and not lengths:
            raise InputError("give the strut's lengths too, with --strut [NAME=]CLOSED:OPEN")
        strut = part_of(struts, name)
        if not (strut or self.force):
            problem.setdefault("input", name)
        if lengths:
            closed, full = numbers_in("--strut", lengths, "CLOSED:OPEN")
            if full <= closed:
                raise InputError(f"--strut: its open length, {full:g}, must be more than its closed one, {closed:g}")
            strut |= {"closed": closed, "stroke": full - closed}
        if self.force:
            forces = numbers_in("--strut-force", self.force, "LOW:HIGH" if ":" in self.force else "N")
            strut["force"] = forces if len(forces) == 2 else forces[0]
        update(strut, progression=self.progression)
        between = strut.setdefault("between", ["ground", "crank"])
        for side, (end, text) in enumerate({"base": self.base, "end": self.end}.items()):
            if text and isinstance(between, list) and len(between) == 2:
                between[side], box = _named(text, between[side])
                part_of(problem, "constraints", "joints")[f"{name}_{end}"] = box_from(f"--strut-{end}", box)


def _named(text: str, usual: str) -> tuple[str, str]:
    name, _, rest = text.rpartition("=")
    return name.strip() or usual, rest


def _placed(flag: str, texts: list[str], form: str, link: str) -> list[tuple[str, list[float]]]:
    return [(on, numbers_in(flag, rest, form)) for on, rest in (_named(text, link) for text in texts)]
