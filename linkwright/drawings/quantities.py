"""What plots, tables and reports call a linkage's quantities, and the unit of each."""

from collections.abc import Iterable, Iterator

from linkwright.linkages import Linkage
from linkwright.linkages.coordinates import Coordinate
from linkwright.models.analysis import Analysis, Forces, LimitPosition, Pose, Stray, StrutRange

MEASURES = {"turn": "Turn of {}", "length": "Length of {}", "travel": "Travel of {}", "hand": "Hand's path at {}"}


class Terms:
    """A crank that is the input goes by its angle, and any other input by its value."""

    def __init__(self, linkage: Linkage, units: str | None) -> None:
        driven, self.is_cranked = linkage.input, linkage.is_cranked
        self.length_unit, self.torque_unit = units or "units", f"N·{units or 'unit'}"
        self.input = "Crank angle" if self.is_cranked else MEASURES[driven.kind].format(name_of(driven))
        self.input_unit = "°" if driven.turns else self.length_unit
        self.output = linkage.output and name_of(linkage.output)
        self.output_unit = "°" if linkage.output and linkage.output.turns else self.length_unit
        self.effort, self.effort_unit = ("torque", self.torque_unit) if driven.turns else ("force", "N")
        self.input_effort = f"{'Crank' if self.is_cranked else 'Input'} {self.effort}"

    def place(self, value: float) -> str:
        return f"{value:z.1f}°" if self.input_unit == "°" else amount(value, self.input_unit)

    def place_of(self, found: Forces | Stray | LimitPosition | Pose) -> str:
        return self.place((found.crank_angle_deg or 0) if self.is_cranked else found.input_value)

    def span(self, ends: Iterable[float] | None) -> str:
        return " to ".join(map(self.place, ends or ()))

    def shift(self, analysis: Analysis) -> float:
        """From the input's values to its places."""
        return (analysis.poses[0].crank_angle_deg or 0) - analysis.poses[0].input_value if self.is_cranked else 0

    def stroke(self, analysis: Analysis) -> str:
        return self.span(value + self.shift(analysis) for value in analysis.input_range or ())


def name_of(coordinate: Coordinate) -> str:
    return coordinate.name if isinstance(coordinate.name, str) else " on ".join(coordinate.name)


def amount(value: float | None, unit: str = "", digits: int = 4) -> str:
    if value is None:
        return "no bound"
    return f"{float(f'{value:.{digits}g}'):z.9g}{'' if unit in '°' else ' '}{unit}"


def interval(ends: tuple[float, float], unit: str = "") -> str:
    last = amount(ends[1], unit)
    return last if ends[0] == ends[1] else f"{amount(ends[0], unit if unit == '°' else '')} to {last}"


def moving_struts(analysis: Analysis) -> dict[str, StrutRange]:
    """One that is held has no transmission angle and no leverage."""
    ranges = (analysis.strut_ranges or {}).items()
    return {name: it for name, it in ranges if it.min_transmission_angle_deg is not None}


def machine_figures(analysis: Analysis, terms: Terms) -> Iterator[tuple[str, str]]:
    """First what sizes the motor or the cylinder, then the struts, and then the pins."""
    if forces := analysis.forces:
        peak = amount(forces.peak_input_force, terms.effort_unit)
        yield f"{terms.input_effort}: peak, at {terms.place_of(forces)}", peak
        # Around a cycle without a load the mean power is 0, but for rounding.
        is_idle = abs(forces.mean_power_w or 0) < 1e-6 * abs(forces.peak_power_w or 0)
        inertia = f"kg·{analysis.units}²"
        for name, value, unit in (
            (f"RMS {terms.effort}", forces.rms_input_force, terms.effort_unit),
            (f"Peak power, at {analysis.speed_rpm or 0:g} rpm", forces.peak_power_w, "W"),
            ("Mean power", 0 if is_idle else forces.mean_power_w, "W"),
            (f"Flywheel, for an unevenness of {forces.unevenness or 0:g}", forces.flywheel_inertia, inertia),
            ("Peak shaking force", forces.peak_shaking_force, "N"),
            ("Least mechanical advantage", forces.least_mechanical_advantage, ""),
        ):
            if value is not None:
                yield name, amount(value, unit)
    for name, strut in (analysis.strut_ranges or {}).items():
        if strut.min_transmission_angle_deg is None:
            yield f"Length of {name}", f"held at {amount(strut.lengths[0], terms.length_unit)}"
            continue
        yield f"Length of {name}", interval(strut.lengths, terms.length_unit)
        yield f"Least transmission angle of {name}", f"{strut.min_transmission_angle_deg:.1f}°"
        if strut.spring_forces:
            yield f"Spring force of {name}", interval(strut.spring_forces, "N")
        if strut.leverage_ratios:
            yield f"Leverage ratio of {name}, as it closes", interval(strut.leverage_ratios)
    for joint, force in forces.peak_pin_forces.items() if forces else ():
        yield f"Peak force on {joint}", amount(force, "N")
