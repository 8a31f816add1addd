"""The flags that the lists of jobs and of designs share."""

from typing import Annotated

import typer

from linkwright.errors import InputError
from linkwright.models.archive import FIGURES

InTheName = Annotated[str | None, typer.Option(help="Text in the job's name, in any case.")]
InCampaign = Annotated[bool | None, typer.Option("--only-runs/--no-runs", help="The runs of campaigns.")]
Figures = Annotated[
    list[str] | None, typer.Option(metavar="NAME=LOW:HIGH", help=f"One of {', '.join(FIGURES)}, such as material=:400.")
]


def ranges(
    texts: list[str] | None, usage: str = "--figure: write NAME=LOW:HIGH, such as material=:400"
) -> dict[str, str | None]:
    filters = {}
    for text in texts or []:
        name, _, bounds = text.partition("=")
        if bounds.count(":") != 1:
            raise InputError(f"{usage}, not {text!r}")
        filters[f"min_{name}"], filters[f"max_{name}"] = (bound or None for bound in bounds.split(":"))
    return filters
