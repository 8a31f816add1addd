"""Four numbers at once, in the processor's vector registers.

`Reals` and `Points` hold a real or a complex number in each of their lanes, and take the usual arithmetic with each
other and with plain numbers. The classes and functions here only declare that for the reader and for mypy. They work
inside kernels alone, where `lowering` turns each into a few vector instructions.
"""

from typing import Annotated, Any, Protocol, overload

from linkwright.search.kernels.compiler.records import Record, Table

LANES = 4


class Mask(Protocol):
    def __and__(self, other: "Mask") -> "Mask": ...


class Reals(Protocol):
    def __add__(self, other: "Reals | float") -> "Reals": ...
    def __radd__(self, other: float) -> "Reals": ...
    def __sub__(self, other: "Reals | float") -> "Reals": ...
    def __rsub__(self, other: float) -> "Reals": ...
    def __mul__(self, other: "Reals | float") -> "Reals": ...
    def __rmul__(self, other: float) -> "Reals": ...
    def __truediv__(self, other: "Reals | float") -> "Reals": ...
    def __rtruediv__(self, other: float) -> "Reals": ...
    def __neg__(self) -> "Reals": ...
    def __abs__(self) -> "Reals": ...
    def __lt__(self, other: "Reals | float") -> Mask: ...
    def __gt__(self, other: "Reals | float") -> Mask: ...
    def __getitem__(self, lane: int) -> float: ...


class Points(Protocol):
    real: Reals
    imag: Reals

    def __add__(self, other: "Points | complex") -> "Points": ...
    def __sub__(self, other: "Points | complex") -> "Points": ...
    def __mul__(self, other: "Points | Reals | complex") -> "Points": ...
    def __rmul__(self, other: Reals | complex) -> "Points": ...
    def __neg__(self) -> "Points": ...
    def __getitem__(self, lane: int) -> complex: ...


class RealCell(Record):
    """Memory for `Reals`."""

    lanes: Annotated[Table[float], LANES]


class PointCell(Record):
    """Memory for `Points`."""

    real: Annotated[Table[float], LANES]
    imag: Annotated[Table[float], LANES]


@overload
def load(cell: RealCell) -> Reals: ...
@overload
def load(cell: PointCell) -> Points: ...
def load(cell: Any) -> Any:
    """The value in a cell."""


def store(cell: RealCell | PointCell, value: Reals | Points | complex) -> None:
    """Write a cell. A plain number goes into every lane."""


def accumulate(cell: RealCell | PointCell, value: Reals | Points | complex) -> None:
    """Add to a cell."""


def load_at(row: Table[float], start: int) -> Reals:
    """Neighbouring numbers of an array."""
    raise NotImplementedError


def store_at(row: Table[float], start: int, value: Reals | float) -> None:
    """Write neighbouring numbers of an array."""


def reals(*values: float) -> Reals:
    """From one number for every lane, or from a number for each."""
    raise NotImplementedError


def points(real: Reals | float, imag: Reals | float) -> Points:
    raise NotImplementedError


def fractions(bits: Any) -> Reals:
    """Each quarter of a 64-bit integer, as a fraction between 0 and 1."""
    raise NotImplementedError


def transposed(first: Reals, second: Reals, third: Reals, fourth: Reals) -> tuple[Reals, Reals, Reals, Reals]:
    raise NotImplementedError


def total(value: Reals) -> float:
    """The sum of the lanes, in a fixed order."""
    raise NotImplementedError


def everywhere(mask: Mask) -> bool:
    raise NotImplementedError


def where(mask: Mask, chosen: Reals | float, otherwise: Reals | float) -> Reals:
    raise NotImplementedError


def minimum(first: Reals, second: Reals | float) -> Reals:
    raise NotImplementedError


def maximum(first: Reals, second: Reals | float) -> Reals:
    raise NotImplementedError


def sqrt(value: Reals) -> Reals:
    raise NotImplementedError


def floor(value: Reals) -> Reals:
    raise NotImplementedError


def multiply_add(first: Reals | float, second: Reals | float, addend: Reals | float) -> Reals:
    raise NotImplementedError


def conjugate(value: Points) -> Points:
    raise NotImplementedError


def dot(first: Points | complex, second: Points | complex) -> Reals:
    raise NotImplementedError


def cross(first: Points | complex, second: Points | complex) -> Reals:
    """Positive if the second vector points to the left of the first."""
    raise NotImplementedError
