"""The hypervolume of a front. A point is a design's RMS error and its material, both over the curve's size."""

import moocore
import numpy as np

REFERENCE = 0.1, 20.0


def _logarithms(points):
    """To the base 10, and measured from the reference point."""
    return np.log10(np.reshape(points, (-1, 2)) / REFERENCE)


def hypervolume(points):
    """In decades of error times decades of material."""
    return float(moocore.hypervolume(_logarithms(points), ref=[0, 0])) if len(points) else 0.0


def front_of(points):
    """The indexes of the points that no other beats."""
    return np.flatnonzero(moocore.is_nondominated(np.reshape(points, (-1, 2))))


def thinned(points, most):
    """The front, less the points that add least to its hypervolume, one at a time."""
    kept = np.reshape(points, (-1, 2))[front_of(points)]
    while len(kept) > most:
        kept = np.delete(kept, moocore.hv_contributions(_logarithms(kept), ref=[0, 0]).argmin(), axis=0)
    return kept
