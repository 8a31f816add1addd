"""A mechanism that solves a problem."""

import math
from typing import Any, NamedTuple

from pydantic import Field

from linkwright.models.base import FieldError, Omitted, Output
from linkwright.models.constraints import KeepOut
from linkwright.models.equipment import Load, RangedLoad
from linkwright.models.linkage import Pair, PosedLinkage
from linkwright.models.rules import Unit, Units

LENGTHS = ("ground", "crank", "coupler", "rocker", "offset", "arm")
"""The four-link families' lengths, which the archive can filter by."""


class Quantity(NamedTuple):
    """A figure of a whole linkage. It has a function in `tasks.quantities`, and a file in the search's kernels."""

    label: str
    unit: Unit = ""


def field_of(quantity: str) -> str:
    """The field of a design that has it."""
    return f"peak_{quantity}" if quantity.endswith("_force") else quantity


QUANTITIES = {
    "size": Quantity("longest length", "length"),
    "sensitivity": Quantity("sensitivity"),
    "material": Quantity("material", "length"),
    "input_force": Quantity("peak input force", "force"),
    "pin_force": Quantity("peak pin force", "N"),
}
"""A design reports those that it has a field for."""
METRICS = {"sum_squared": "RMS error", "max": "largest miss"} | {name: it.label for name, it in QUANTITIES.items()}
"""What each objective is called."""
TRADE_OFFS = QUANTITIES | {"transmission": Quantity("least transmission", "°")}


class Error(Output):
    """How far the tracer or the output is from its targets, in the problem's unit or in degrees."""

    sum_squared: float
    rms: float
    mean: float
    max: float
    """For a line, over the whole continuous stroke."""
    relative_rms: float
    """`rms` over the diagonal of the targets' bounding box, or over the output's range."""
    max_orientation_deg: Omitted[float] = None
    """For a motion: the coupler's worst miss, with the best constant offset."""
    curve_rms: Omitted[float] = None
    curve_max: Omitted[float] = None
    """For a `curve`: the distance from it of all that the tracer draws, between the targets too."""


class _Stored(Output):
    id: Omitted[str] = None
    job_id: Omitted[str] = None


class Design(PosedLinkage, _Stored):
    crank_angles_deg: list[float]
    """One for each target, or two for a line. They only rise or only fall."""
    lengths: dict[str, float]
    dimensions: dict[str, dict[str, Pair]] = Field(default_factory=dict)
    """Each link in its own frame, with its first joint at the origin and its second on +x."""
    error: Error
    metric: float
    """What designs are ranked by. It is 0 for an exact fit, and those are ranked by transmission angle and size."""
    reason: Omitted[str] = None
    """In a choice of designs: why this one is listed."""
    recommended: Omitted[bool] = None
    """True for the one in such a choice that we would build."""
    poor_fit: Omitted[bool] = None
    """True if its error is great, and no weights or tolerances say that some misses do not matter."""
    sensitivity: Omitted[float] = None
    """The RMS shift of the tracer or the output at the worst target, if every hole has a normal error of 1 each way."""
    material: Omitted[float] = None
    """The sum of the distances between every two joints of each moving link, the tracer among them."""
    peak_input_force: Omitted[float] = None
    """In size, over the motion, where there is a load, a mass or a spring. A torque is in newtons times length."""
    peak_pin_force: Omitted[float] = None
    swept_width: Omitted[float] = None
    swept_height: Omitted[float] = None
    """Of the box that the joints and slots sweep, over the same motion as the constraints."""
    output_start: Omitted[float] = None
    """For a function or a stroke: the output at the first target, on the problem's own scale."""
    dyad_error: Omitted[float] = None
    """The objective of the `free-coupler` formulation, for a design that it found."""
    coupler_angle_error_deg: Omitted[float] = None
    """For such a design, the most by which its coupler's angle differs from the free coupler's."""
    full_rotation: bool
    crank_range_deg: Omitted[tuple[float, float]] = None
    """The limit positions of a crank that can only rock."""
    min_transmission_angle_deg: float
    """Over the whole turn if the problem asks for one, else over the stroke."""
    input_values: Omitted[list[float]] = None
    """At each target, if the input is not the crank."""
    input_range: Omitted[Pair] = None
    """The input's values over that same motion. A crank's are degrees from this pose."""
    units: Omitted[Units] = None
    link_width: Omitted[float] = None
    keep_out: Omitted[KeepOut] = None
    """These three are its problem's, so that it can be built as it is."""
    load: Omitted[Load] = None
    loads: Omitted[list[RangedLoad]] = None
    gravity: Omitted[Pair] = None
    link_density: Omitted[float] = None
    speed_rpm: Omitted[float] = None
    """And these, so that its analysis has the same forces."""


def quantities_of(design: Design) -> dict[str, float]:
    """Those of the `QUANTITIES` that it has."""
    known = {"size": max(design.lengths.values())} | vars(design)
    return {name: known[field_of(name)] for name in QUANTITIES if known.get(field_of(name)) is not None}


def traded_figure(design: Design, trade_off: str) -> float:
    return (quantities_of(design) | {"transmission": design.min_transmission_angle_deg}).get(trade_off, math.inf)


class Check(Design):
    """A linkage as a problem judges it. Unlike any other design, it may break constraints."""

    faults: list[str]
    """Each constraint that it breaks, in words."""
    violations: list[FieldError] = Field(default_factory=list)
    """The same, each with its field."""
    warnings: list[str]
    """What was passed over in the given document."""
    refit: dict[str, Any]
    """A request that holds the lengths which were set or held, and fits the rest again from here."""
