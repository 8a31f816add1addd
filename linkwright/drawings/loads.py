"""Plots of an analysis under a load, or with a tolerance on its holes."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from linkwright.drawings.figures import literal, plot
from linkwright.drawings.palette import CRANK, CURVE, LINKS, OUTPUT, TARGET
from linkwright.geometry import Reals
from linkwright.models.analysis import Analysis
from linkwright.models.base import input_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAND_SHARE = 0.02
"""A band that is narrower than this share of the curve's size is magnified."""


def forces_plot(analysis: Analysis) -> str:
    """The crank's torque, each pin's force and the mechanical advantage, from an analysis with a `load`."""
    if not analysis.forces:
        raise input_error("load", "the analysis was made without one")
    return plot("Forces under the load", partial(_forces, analysis), panels=3)


def stray_plot(analysis: Analysis) -> str:
    """The band around the tracer's path, or else the output's stray, from an analysis with a `hole_tolerance`."""
    if not analysis.stray:
        raise input_error("hole_tolerance", "the analysis has no stray")
    title = f"The worst stray, with holes that are off by {analysis.stray.hole_tolerance:g}"
    return plot(title, partial(_band if analysis.stray.of == "tracer" else _output_stray, analysis))


def _working(analysis: Analysis) -> Analysis:
    """With only the poses that its peaks are taken over."""
    if analysis.full_rotation or not analysis.working_stroke:
        return analysis
    low, high = sorted(analysis.working_stroke.crank_angles_deg)
    turns = 360 * round((low + high - sum(analysis.crank_range_deg or ())) / 720)
    poses = [pose for pose in analysis.poses if low <= pose.crank_angle_deg + turns <= high]
    return analysis.model_copy(update={"poses": poses}) if len(poses) > 1 else analysis


def _series(values: Iterable[float | None]) -> Reals:
    return np.array(list(values), dtype=float)


def _forces(analysis: Analysis, torque: "Axes", pins: "Axes", advantage: "Axes") -> None:
    assert analysis.forces
    poses, peak = _working(analysis).poses, analysis.forces.peak_crank_torque
    angles, torques = _series(pose.crank_angle_deg for pose in poses), _series(pose.crank_torque for pose in poses)
    torque.plot(
        angles, torques, color=CRANK, lw=2, label=f"torque: {'no bound' if peak is None else f'peak {peak:.4g}'}"
    )
    for joint, colour in zip(analysis.forces.peak_pin_forces, cycle((*LINKS, TARGET, CURVE)), strict=False):
        forces = _series((pose.pin_forces or {})[joint] for pose in poses)
        pins.plot(angles, forces, color=colour, lw=1.4, label=literal(joint))
    advantage.plot(angles, _series(pose.mechanical_advantage for pose in poses), color=OUTPUT, lw=1.6)
    least = analysis.forces.least_mechanical_advantage or 1
    torque.set_ylabel("Crank torque")
    pins.set(ylabel="Pin force", ylim=(0, None))
    advantage.set(ylabel="Advantage", ylim=(0, 10 * least), xlabel="Crank angle (°)", xlim=(angles[0], angles[-1]))


def _band(analysis: Analysis, axes: "Axes") -> None:
    import shapely

    assert analysis.stray
    poses = [pose for pose in _working(analysis).poses if pose.stray is not None]
    poses += poses[:1] if analysis.full_rotation else []
    path, radii = np.array([pose.joints["tracer"] for pose in poses]), _series(pose.stray for pose in poses)
    narrowness = BAND_SHARE * math.hypot(*np.ptp(path, axis=0)) / (analysis.stray.worst or 1)
    factor = max(10 ** math.floor(math.log10(max(2 * narrowness, 1))), 1)
    discs = shapely.buffer(shapely.points(path), factor * radii)
    band = shapely.union_all(shapely.convex_hull(shapely.union(discs[:-1], discs[1:])))
    for piece in shapely.get_parts(band):
        axes.fill(*piece.exterior.xy, facecolor=CURVE, alpha=0.18, lw=0)
        for hole in piece.interiors:
            axes.fill(*hole.xy, facecolor="white", lw=0)
    drawn = f", drawn {factor:,} times as wide" if factor > 1 else ""
    axes.fill([], [], facecolor=CURVE, alpha=0.18, lw=0, label=f"stray: at most {analysis.stray.worst:.3g}{drawn}")
    axes.plot(*path.T, color=CURVE, lw=1.4, label="tracer's curve")
    axes.plot(*path[radii.argmax()], "o", color=TARGET, label="worst place")
    axes.set(xlabel="x", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")


def _output_stray(analysis: Analysis, axes: "Axes") -> None:
    poses = _working(analysis).poses
    angles = _series(pose.crank_angle_deg for pose in poses)
    axes.plot(angles, _series(pose.stray for pose in poses), color=CURVE, lw=2)
    unit = " (°)" if analysis.output in analysis.links else ""
    axes.set(
        xlabel="Crank angle (°)", ylabel=f"Stray of the output{unit}", xlim=(angles[0], angles[-1]), ylim=(0, None)
    )
