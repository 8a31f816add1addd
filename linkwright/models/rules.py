"""What is declared with a constraint. The flags, the page, the advice, the search and the check all read it."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

from pydantic import Field

Task = Literal["path", "line", "motion", "function", "stroke"]
TASKS, TRACING, DRIVING = get_args(Task), ("path", "line", "motion"), ("function", "stroke")
Unit = Literal["", "length", "°", "N", "force"]
"""`force` is that of the input: newtons, or for a torque newtons times the unit of length."""
Units = Literal["mm", "cm", "m", "in"]
Side = Literal["back", "front"]
Section = Literal["limits", "regions", "travel", "making"]


@dataclass(frozen=True)
class Loosening:
    """How a trial changes a constraint, to find out what it costs."""

    words: str
    """They follow the word "with", and `{}` is the new value."""
    to: bool | str | None = None
    factor: float | None = None
    """In place of `to`, a multiple of the old value."""
    opens_other_designs: bool = False
    """If not, it mostly lets the present designs go further, and a shorter trial will do."""
    tasks: tuple[str, ...] = TASKS


@dataclass(frozen=True)
class Rule:
    label: str
    section: Section
    """Of the page's form."""
    unit: Unit = ""
    loosening: Loosening | None = None
    tasks: tuple[str, ...] = TASKS
    """Those for which it has a meaning."""
    buildable: bool | float | None = None
    hint: str | None = None
    """The default in a few words, if it follows from the problem."""
    bounds: str | None = None
    """The one of a design's `QUANTITIES` of which it is the greatest value. It then needs no code of its own."""
    needs_loops: bool = False
    widest: tuple[float, float] | None = None
    """Of a range: what a blank bound stands for."""
    flag: str | None = None
    """The command's flag, if that is not the field's name. A switch that is on by default is turned off by its flag."""


def declared(label: str, section: Section, unit: Unit = "", loosening: Loosening | None = None, **more: Any) -> Any:
    """The default of a constraint's field. It takes the arguments of `Rule`."""
    field: Any = Field(default=None)
    field.metadata.append(Rule(label, section, unit, loosening, **more))
    return field
