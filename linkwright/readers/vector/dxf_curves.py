"""Turns one DXF entity into a polyline, in the coordinates of the block that holds it."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from ezdxf.entities.arc import Arc
from ezdxf.entities.circle import Circle
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.ellipse import Ellipse
from ezdxf.entities.line import Line
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.point import Point
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from scipy.interpolate import BSpline, CubicSpline

from linkwright.errors import InputError
from linkwright.readers.common.trace import Floats, Points
from linkwright.readers.vector.drawing import Drawing

CONTROL_VERTEX = 16  # the flag of a smoothed polyline's frame, which is not on its curve
STRAIGHT = 1e-7  # the largest bulge that counts as none
MOST_FIT_POINTS = 1000
HIGHEST_DEGREE = 25


def vertices_of(entity: DXFGraphic, drawing: Drawing) -> Floats | None:
    """Rows of x, y and z along the entity, or None if it is not a curve or a point."""
    dxf = entity.dxf
    if isinstance(entity, Point):
        return np.array([dxf.location.xyz])
    if isinstance(entity, Line):
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if isinstance(entity, Circle):
        start, end = (dxf.start_angle, dxf.end_angle) if isinstance(entity, Arc) else (0, 360)
        rim = abs(dxf.radius) * np.exp(1j * _anticlockwise(math.radians(start), math.radians(end), drawing))
        return _from_plane(entity, complex(dxf.center.x, dxf.center.y) + rim, dxf.center.z)
    if isinstance(entity, Ellipse):
        angles = _anticlockwise(dxf.start_param, dxf.end_param, drawing)
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz])
        rows: Floats = np.array(dxf.center.xyz) + np.column_stack([np.cos(angles), np.sin(angles)]) @ axes
        return rows
    if isinstance(entity, LWPolyline):
        return _from_plane(entity, _bulged(entity.get_points("xyb"), entity.closed, drawing), dxf.elevation)
    if isinstance(entity, Polyline) and (entity.is_2d_polyline or entity.is_3d_polyline):
        return _polyline(entity, drawing)
    return _spline(entity, drawing) if isinstance(entity, Spline) else None


def _anticlockwise(start: float, end: float, drawing: Drawing) -> Floats:
    angle = (end - start) % math.tau
    return drawing.sweep(start, math.tau if angle < 1e-5 < abs(end - start) else angle)


def _from_plane(entity: DXFGraphic, points: Points, elevation: float) -> Floats:
    """Flat entities have axes of their own, which a mirror image turns over."""
    plane = entity.ocs()
    axes = np.array([plane.ux.xyz, plane.uy.xyz, plane.uz.xyz])
    rows: Floats = np.column_stack([points.real, points.imag, np.full(len(points), elevation)]) @ axes
    return rows


def _polyline(entity: Polyline, drawing: Drawing) -> Floats:
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & CONTROL_VERTEX]
    if entity.is_2d_polyline:
        rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices]
        return _from_plane(entity, _bulged(rows, entity.is_closed, drawing), entity.dxf.elevation.z)
    drawing.reserve(len(vertices))
    return np.array([vertex.location.xyz for vertex in vertices + vertices[: int(entity.is_closed)]]).reshape(-1, 3)


def _bulged(rows: Sequence[Sequence[float]], closed: bool, drawing: Drawing) -> Points:
    """A vertex's bulge is the tangent of a quarter of the angle of the arc that leaves it."""
    drawing.reserve(len(rows))
    points = [complex(x, y) for x, y, _ in rows[:1]]
    for (x, y, bulge), (next_x, next_y, _) in pairwise([*rows, *rows[: int(closed)]]):
        start, end = complex(x, y), complex(next_x, next_y)
        if abs(bulge) > STRAIGHT:
            centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
            points += (centre + (start - centre) * np.exp(1j * drawing.sweep(0, 4 * math.atan(bulge))[1:-1])).tolist()
        points.append(end)
    return np.array(points, dtype=np.complex128)


def _spline(entity: Spline, drawing: Drawing) -> Floats:
    if entity.control_point_count():
        if entity.dxf.degree > HIGHEST_DEGREE:
            raise ValueError(entity.dxf.degree)
        curve = entity.construction_tool()
    elif entity.fit_point_count() > MOST_FIT_POINTS:
        raise InputError(f"a spline has more than the limit of {MOST_FIT_POINTS:,} fit points. Export it as a polyline")
    elif entity.closed:
        return _periodic(np.array(entity.fit_points, dtype=np.float64), drawing)
    else:
        drawing.reserve(entity.fit_point_count() ** 2 // 2)  # the work of fitting
        curve = entity.construction_tool()
    knots, controls = np.array(curve.knots()), np.array([point.xyz for point in curve.control_points])
    weights = np.array(curve.weights() or np.ones(len(controls)))[:, None]
    places = _between(np.unique(knots[curve.degree : len(controls) + 1]), drawing)
    weighted = BSpline(knots, np.hstack([controls * weights, weights]), curve.degree)(places)
    rows: Floats = weighted[:, :3] / weighted[:, 3:]
    return np.vstack([rows, rows[:1]]) if entity.closed else rows


def _periodic(points: Floats, drawing: Drawing) -> Floats:
    """The smooth loop through the fit points. ezdxf would leave it open."""
    points = np.vstack([points, points[:1]])
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    points, knots = points[np.append(True, steps > 0)], np.append(0, steps[steps > 0].cumsum())
    rows: Floats = CubicSpline(knots, points, bc_type="periodic")(_between(knots, drawing))
    return rows


def _between(knots: Floats, drawing: Drawing) -> Floats:
    """The knots, and even steps between them."""
    spans = len(knots) - 1
    count = spans * min(256, max(8, 8192 // spans)) + 1
    drawing.reserve(count)
    return np.interp(np.linspace(0, spans, count), np.arange(spans + 1), knots)
