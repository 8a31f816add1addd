"""The crank intervals over which the tracer runs straight (the task of Bodie Nguemiengo et al. 2024).

A stroke is straight if the tracer keeps within a tolerance of the segment between its ends, and does not turn back.
"""

import math

import numpy as np

from linkwright.geometry import Points, Reals, off_segment
from linkwright.linkages import Motion
from linkwright.models.analysis import StraightStroke

SAMPLES, CHECKS = 600, 1001  # over the whole curve, and over one stroke
MOST_STROKES = 5
LEAST_SHARE = 0.25  # of the longest stroke's length
AIM = 0.9995  # of the tolerance, because the true deviation can peak between two checks
HALVINGS = 14
DEFAULT_SHARE = 0.005  # of the curve's size


def default_tolerance(motion: Motion) -> float:
    curve = motion.tracer(motion.spread(6 * SAMPLES))
    return DEFAULT_SHARE * max(math.hypot(np.ptp(curve.real), np.ptp(curve.imag)), 1e-9 * motion.linkage.crank)


def straight_strokes(motion: Motion, tolerance: float) -> list[StraightStroke]:
    curve = _Curve(motion, AIM * tolerance)
    lengths = curve.chord_lengths()
    firsts, counts = np.indices(lengths.shape)
    strokes: list[StraightStroke] = []
    while len(strokes) < MOST_STROKES and lengths.max() > 0:
        first, count = map(int, np.unravel_index(lengths.argmax(), lengths.shape))
        stroke = curve.stroke(*curve.refine(first, first + count))
        if strokes and stroke.length < LEAST_SHARE * strokes[0].length:
            break
        strokes.append(stroke)
        for lap in (-SAMPLES, 0, SAMPLES) if curve.closed else (0,):  # refining moves each end by less than a sample
            lengths[(firsts + lap < first + count + 2) & (firsts + counts + lap > first - 2)] = 0
    return sorted(strokes, key=lambda stroke: -stroke.length)


class _Curve:
    """The tracer's curve, by sample number. Samples are spaced half by distance and half by crank angle."""

    def __init__(self, motion: Motion, tolerance: float) -> None:
        self.motion, self.tolerance, self.closed = motion, tolerance, motion.limits is None
        even, self._angles = np.linspace(0, 1, 8 * SAMPLES), motion.spread(8 * SAMPLES)
        travel = np.append(0, np.cumsum(np.abs(np.diff(motion.tracer(self._angles)))))
        places = even + travel / (travel[-1] or 1)
        self._places = SAMPLES * places / places[-1]

    def angles(self, places: Reals) -> Reals:
        laps = np.floor(places / SAMPLES) if self.closed else 0
        low, high = self.motion.range
        return np.asarray(np.interp(places - SAMPLES * laps, self._places, self._angles) + (high - low) * laps)

    def chord_lengths(self) -> Reals:
        """For each first sample and count of samples, the length of that stroke if it is straight, and else 0.

        Each sample passed narrows the fan of directions in which the stroke may end.
        """
        points = self.motion.tracer(self.angles(np.arange(2.0 * SAMPLES)))
        chords = np.lib.stride_tricks.sliding_window_view(points, SAMPLES)[:SAMPLES] - points[:SAMPLES, None]
        lengths = np.abs(chords)
        away = lengths > self.tolerance
        bearings = np.angle(chords * np.conj(chords[np.arange(SAMPLES), away.argmax(axis=1)])[:, None])
        leeway = np.where(away, np.arcsin(self.tolerance / np.maximum(lengths, self.tolerance)), np.inf)
        straight = np.maximum.accumulate(bearings - leeway, axis=1) <= bearings
        straight &= bearings <= np.minimum.accumulate(bearings + leeway, axis=1)
        retreat = np.maximum.accumulate(lengths, axis=1) - lengths
        straight &= (retreat == 0) & (np.maximum.accumulate(retreat, axis=1) <= self.tolerance)
        if not self.closed:
            straight &= np.add.outer(np.arange(SAMPLES), np.arange(SAMPLES)) <= SAMPLES
        return np.asarray(np.where(straight, lengths, 0))

    def refine(self, first: float, last: float) -> tuple[float, float]:
        """Move the ends until the stroke is straight between the samples too, and as long as it can be."""
        for trim in 0.002 * 1.3 ** np.arange(50):
            if self._measure(first, last)[1] <= self.tolerance:
                break
            cut = (last - first) * min(trim, 0.4)
            first, last = first + cut, last - cut
        longest = self._measure(first, last)[0]
        for step in 0.5 ** np.arange(1, HALVINGS):
            for ends in ((first - step, last + step), (first - step, last), (first, last + step)):
                length, deviation = self._measure(*ends)
                if deviation <= self.tolerance and length > longest:
                    (first, last), longest = ends, length
                    break
        return first, last

    def stroke(self, first: float, last: float) -> StraightStroke:
        angles = self.angles(np.array([first, last]))
        start, end = self.motion.tracer(angles).tolist()
        length, deviation = self._measure(first, last)
        crank_angles = self.motion.crank_at(*angles)
        return StraightStroke(
            crank_angles_deg=None if None in crank_angles else tuple(crank_angles),
            input_values=tuple(self.motion.input_values(angles)),
            start=(start.real, start.imag),
            end=(end.real, end.imag),
            length=length,
            max_deviation=deviation,
        )

    def _measure(self, first: float, last: float) -> tuple[float, float]:
        points: Points = self.motion.tracer(self.angles(np.linspace(first, last, CHECKS)))
        return float(abs(points[-1] - points[0])), float(off_segment(points, points[0], points[-1]).max())
