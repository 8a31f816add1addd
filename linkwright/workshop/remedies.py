"""Says why parts cannot be stacked, and finds sizes with which they can. Every size that it names has been tried."""

import math
from bisect import bisect_left
from collections.abc import Callable

from linkwright.errors import InputError
from linkwright.models.base import input_error
from linkwright.models.build import BuildRequest, Units
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.stock import GivenSizes, beyond_stock, fault_in, filled
from linkwright.workshop.sweep import Sweep

NARROWEST_IN_PINS = 1.5
DECADES = 3  # how far a remedy is sought below the width that failed, or below any that makes sense


def cannot_be_stacked(
    fitting: Fitting, request: BuildRequest, given: GivenSizes, units: Units, longest_link: float
) -> InputError:
    sizes = fitting.sizes
    tried = f"at a width of {sizes.link_width:g} {units} with pins of {sizes.pin_diameter:g}"
    sentences = [
        f"the parts cannot be stacked {tried}: {fitting.obstacle()}",
        _narrower(fitting, given, units, longest_link),
        _over_the_targets(fitting, request),
    ]
    return input_error("link_width", ". ".join(filter(None, sentences)))


def _over_the_targets(fitting: Fitting, request: BuildRequest) -> str | None:
    """A design's crank may be able to go round although its problem never asked for that."""
    stops, start = request.crank_angles_deg, math.degrees(fitting.linkage.start)
    if not (stops and fitting.linkage.is_cranked) or fitting.sweep.stroke or not 1 < abs(stops[-1] - stops[0]) < 360:
        return None
    low, high = sorted((start, start + stops[-1] - stops[0]))
    stroke = math.floor(low), math.ceil(high)
    if not Fitting(Sweep(fitting.linkage, stroke, None), fitting.sizes).can_be_stacked():
        return None
    return f"If the crank only has to rock over the targets, this width works with stroke_deg {list(stroke)}"


def _narrower(fitting: Fitting, given: GivenSizes, units: Units, longest_link: float) -> str:
    """Only the width changes if that is enough. Next the pin does too, and at last all that was given."""
    failed = min(fitting.sizes.link_width, 2 * longest_link)

    def works(sizes: GivenSizes) -> bool:
        complete = filled(sizes, units)
        return (
            not fault_in(complete, longest_link) and Fitting(fitting.sweep, complete, fitting.has_arm).can_be_stacked()
        )

    def without(*names: str) -> GivenSizes:
        return {name: size for name, size in given.items() if name not in names}

    stages = [given, without("pin_diameter"), without("pin_diameter", "spacer_diameter", "clearance", "fit", "kerf")]
    for kept in (stage for index, stage in enumerate(stages) if stage not in stages[:index]):
        least = max(NARROWEST_IN_PINS * kept.get("pin_diameter", 0), kept.get("spacer_diameter", 0))
        widths = [
            width
            for width in _round_numbers_below(failed)
            if width >= least and not fault_in(filled({**kept, "link_width": width}, units), longest_link)
        ]
        if width := _widest(widths, kept, works):
            found = filled({**kept, "link_width": width}, units)
            others = [f"{name} {getattr(found, name):g}" for name in given if name not in kept]
            advice = f"A link_width of {width:g} would work" + (f", with {' and '.join(others)}" if others else "")
            return ". ".join(filter(None, (advice, beyond_stock(found, units, longest_link))))
    stroke = "stroke_deg" if fitting.linkage.is_cranked else "input_range"
    return f"No width would work for this motion, so the linkage or its {stroke} has to change"


def _widest(widths: list[float], kept: GivenSizes, works: Callable[[GivenSizes], bool]) -> float | None:
    if not widths or not works({**kept, "link_width": widths[-1]}):
        return None
    return widths[bisect_left(widths[:-1], True, key=lambda width: works({**kept, "link_width": width}))]


def _round_numbers_below(width: float) -> list[float]:
    """Those of two digits, from the largest down."""
    power = math.floor(math.log10(width)) - 1
    numbers = (float(f"{digits}e{power - down}") for down in range(DECADES + 1) for digits in range(99, 9, -1))
    return [number for number in numbers if width / 10**DECADES <= number < width]
