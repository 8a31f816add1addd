"""The choices that override what a file shows, and their checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from linkwright.errors import InputError
from linkwright.models.timing import MOST_POINTS
from linkwright.readers.common.text import quoted
from linkwright.readers.common.units import PROBLEM_UNITS

APPLIES_TO = {
    "columns": "tables",
    "track": "tables",
    "sheet": "XLSX workbooks",
    "layer": "SVG and DXF drawings",
    "obstacles": "SVG and DXF drawings",
    "bodies": "SVG and DXF drawings",
}


@dataclass(frozen=True)
class Options:
    columns: Sequence[str] | None
    sheet: str | None
    layer: str | None
    closed: bool | None
    units: str | None
    samples: int | None
    chain: bool
    track: str | None
    obstacles: str | None = None
    bodies: str | None = None

    def __post_init__(self) -> None:
        columns = self.columns
        if columns is not None and (isinstance(columns, str) or not isinstance(columns, Sequence) or len(columns) != 2):
            raise InputError("--columns takes two columns, x and then y, such as --columns 2,3")
        names = {"--sheet": self.sheet, "--layer": self.layer, "--track": self.track, "--obstacles": self.obstacles}
        for flag, name in (names | {"--bodies": self.bodies}).items():
            if name is not None and not (isinstance(name, str) and name.strip()):
                raise InputError(f"{flag} takes a name, and not {_shown(name)}")
        if self.units is not None and self.units not in PROBLEM_UNITS:
            raise InputError(f"--units takes mm, cm, m or in, and not {_shown(self.units)}")
        if self.samples is not None and not (isinstance(self.samples, int) and 2 <= self.samples <= MOST_POINTS):
            raise InputError(
                f"--samples takes a whole number from 2 to {MOST_POINTS:,}, and not {_shown(self.samples)}"
            )
        for flag, switch in (("--closed", False if self.closed is None else self.closed), ("--chain", self.chain)):
            if not isinstance(switch, bool):
                raise InputError(f"{flag} is either true or false, and not {_shown(switch)}")

    def allow_only(self, kind: str, *allowed: str) -> None:
        """Refuse an option that means nothing for this kind of file."""
        for name, files in APPLIES_TO.items():
            if name not in allowed and getattr(self, name) is not None:
                raise InputError(f"--{name} is for {files}, and the file is {kind}. Leave it out")


def _shown(value: object) -> str:
    return quoted(value) if isinstance(value, str) else repr(value)[:40]
