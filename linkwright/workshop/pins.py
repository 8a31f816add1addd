"""The pins and the posts, with their spacers and lengths."""

from collections.abc import Collection, Iterator

from linkwright.linkages.layering import Layering
from linkwright.models.build import Pin, Sizes
from linkwright.workshop.fitting import Fitting
from linkwright.workshop.shapes import pair

SHAFT_IN_PINS = 4  # how far a shaft stands out, for a handle, a coupling or an arm


def pins_of(fitting: Fitting, layering: Layering, standing_out: Collection[str]) -> Iterator[Pin]:
    for joint, links in fitting.holders.items():
        held = {layering.layer_of(link, joint) for link in links}
        shaft = SHAFT_IN_PINS * fitting.sizes.pin_diameter if joint in standing_out else 0
        yield _pin(joint, fitting.linkage.joints[joint], held, fitting.sizes, shaft)


def post_pins(places: list[complex], layering: Layering, sizes: Sizes) -> list[Pin]:
    plates = {layering.plate_layer("back"), layering.plate_layer("front")}
    return [_pin(f"post {number}", place, plates, sizes) for number, place in enumerate(places, 1)]


def _pin(name: str, place: complex, held: set[int], sizes: Sizes, protrusion: float = 0) -> Pin:
    first, last = min(held), max(held)
    length = (last - first) * (sizes.thickness + sizes.gap) + sizes.thickness + protrusion
    spacers = [layer for layer in range(first, last) if layer not in held]
    return Pin(name=name, at=pair(place), layers=(first, last), spacers=spacers, length=float(f"{length:.10g}"))
