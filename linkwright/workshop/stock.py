"""The sizes of pins, bars and sheets that can be bought, and the defaults that follow from them."""

from collections.abc import Mapping
from typing import NamedTuple

from linkwright.models.base import input_error
from linkwright.models.build import Sizes, Units

MILLIMETRES: dict[Units, float] = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}
WIDTH_IN_PINS = 3
LENGTH_IN_WIDTHS = 10  # of the longest link, by default
NARROWER_IN_PINS = (2.5, 2)  # what a given pin's bars may shrink to, to clear an obstacle
SMALLEST_LINKAGE_MM, LARGEST_LINKAGE_MM = 30, 3000  # its longest link. No sheet in stock is longer.

GivenSizes = Mapping[str, float]
"""Those fields of `Sizes` that the user has set."""


class Stock(NamedTuple):
    """A rod, and the sheet, the washer and the play that suit it."""

    pin_diameter: float
    thickness: float
    gap: float
    fit: float


METRIC = (
    Stock(1, 1.5, 0.3, 0.05),
    Stock(1.5, 2, 0.3, 0.05),
    Stock(2, 2, 0.3, 0.1),
    Stock(3, 3, 0.5, 0.1),
    Stock(4, 3, 0.5, 0.1),
    Stock(5, 4, 1, 0.1),
    Stock(6, 5, 1, 0.1),
    Stock(8, 6, 1, 0.2),
    Stock(10, 8, 1, 0.2),
    Stock(12, 10, 2, 0.2),
    Stock(16, 12, 2, 0.3),
    Stock(20, 15, 2, 0.3),
)
IMPERIAL = (
    Stock(1 / 16, 1 / 16, 1 / 64, 0.002),
    Stock(3 / 32, 1 / 8, 1 / 64, 0.004),
    Stock(1 / 8, 1 / 8, 1 / 32, 0.004),
    Stock(3 / 16, 1 / 8, 1 / 32, 0.004),
    Stock(1 / 4, 3 / 16, 1 / 32, 0.004),
    Stock(3 / 8, 1 / 4, 1 / 16, 0.008),
    Stock(1 / 2, 3 / 8, 1 / 16, 0.008),
    Stock(3 / 4, 1 / 2, 1 / 8, 0.012),
)


def likely_units(longest_link: float) -> Units:
    """The smallest metric unit in which a linkage is large enough to make."""
    metric: tuple[Units, ...] = ("mm", "cm", "m")
    return next((units for units in metric if longest_link * MILLIMETRES[units] >= SMALLEST_LINKAGE_MM), "m")


def stock_in(units: Units) -> list[Stock]:
    """From the thinnest pin to the thickest."""
    if units == "in":
        return list(IMPERIAL)
    return [Stock(*(size / MILLIMETRES[units] for size in row)) for row in METRIC]


def sizes_to_try(given: GivenSizes, units: Units, longest_link: float, has_obstacles: bool) -> list[Sizes]:
    """The best first. There is a choice only if the user has left the width open."""
    if "pin_diameter" in given or "link_width" in given:
        shares = NARROWER_IN_PINS if has_obstacles and "link_width" not in given else ()
        narrower = [filled({**given, "link_width": share * given["pin_diameter"]}, units) for share in shares]
        return [filled(given, units), *(sizes for sizes in narrower if not fault_in(sizes, longest_link))]
    pins, wanted = [row.pin_diameter for row in stock_in(units)], longest_link / LENGTH_IN_WIDTHS / WIDTH_IN_PINS
    if "spacer_diameter" in given:
        wanted = max(given["spacer_diameter"] / 2, pins[0])
    nearest = min(pins, key=lambda pin: max(pin / wanted, wanted / pin))
    choices = [filled({**given, "pin_diameter": pin}, units) for pin in reversed(pins) if pin <= nearest]
    return choices[:1] + [sizes for sizes in choices[1:] if not fault_in(sizes, longest_link)]


def filled(given: GivenSizes, units: Units) -> Sizes:
    """Given a pin or a width, the other sizes come from the nearest stock below it, or shrink with a thinner pin."""
    rows = stock_in(units)
    wanted = given.get("pin_diameter") or given["link_width"] / WIDTH_IN_PINS
    smallest = Stock(*(size * wanted / rows[0].pin_diameter for size in rows[0]))
    row = max((row for row in rows if row.pin_diameter <= wanted * (1 + 1e-9)), default=smallest)
    pin = given.get("pin_diameter", row.pin_diameter)
    width = given.get("link_width", WIDTH_IN_PINS * pin)
    defaults = row._asdict() | {
        "link_width": width,
        "spacer_diameter": min(2 * pin, (pin + width) / 2),
        "clearance": row.gap,
        "kerf": 0,
    }
    return Sizes(**{name: float(f"{size:.10g}") for name, size in defaults.items()} | dict(given))


def beyond_stock(sizes: Sizes, units: Units, longest_link: float) -> str | None:
    """Advice for a linkage whose unit or scale is probably not the one that was meant."""
    longest = f"the longest link is {longest_link:.4g} {units}"
    if longest_link * MILLIMETRES[units] > LARGEST_LINKAGE_MM:
        return f"No sheet in stock is long enough, as {longest}. Check the units, or make it smaller with scale_by"
    if sizes.pin_diameter < stock_in(units)[0].pin_diameter * (1 - 1e-9):
        return f"Such pins are thinner than any stock, and {longest}. Check the units, or make it larger with scale_by"
    return None


def fault_in(sizes: Sizes, extent: float) -> tuple[str, str] | None:
    """The field at fault and the cause, if no parts can have these sizes in a linkage that reaches so far."""
    if not 1e-5 * extent <= sizes.pin_diameter <= 1e3 * extent:
        cause = f"{sizes.pin_diameter:g} is out of all proportion to links of up to {extent:g}"
        return "pin_diameter", f"{cause}. Give another, or other units, or scale_by"
    for name in ("link_width", "thickness", "gap", "clearance"):
        size = getattr(sizes, name)
        if size and not 1e-4 <= size / sizes.pin_diameter <= 1e4:
            return name, f"{size:g} is out of all proportion to a pin_diameter of {sizes.pin_diameter:g}"
    hole = sizes.pin_diameter + sizes.fit
    if sizes.link_width < 1.05 * hole:
        cause = f"{sizes.link_width:g} leaves no material around a hole of {hole:g}, which is pin_diameter plus fit"
        return "link_width", f"{cause}. Make it wider, or the hole smaller"
    if not 1.02 * hole <= sizes.spacer_diameter <= sizes.link_width:
        bounds = f"wider than its hole of {hole:g}, and no wider than the link_width of {sizes.link_width:g}"
        return "spacer_diameter", f"a spacer must be {bounds}, but it is {sizes.spacer_diameter:g}"
    if sizes.kerf >= hole:
        return "kerf", f"a cut of {sizes.kerf:g} is too wide to make a hole of {hole:g}"
    return None


def require_sound(sizes: Sizes, extent: float) -> None:
    if fault := fault_in(sizes, extent):
        raise input_error(*fault)
