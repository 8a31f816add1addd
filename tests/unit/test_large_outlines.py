"""An obstacle's outline with very many vertices."""

import shapely

from linkwright.models.linkage import MOST_CORNERS
from linkwright.readers import read_target
from tests.dear_requests import toothed_outline


def test_a_gear_is_covered_without_growing_its_teeth_again_and_again(monkeypatch):
    """Growing an outline is what takes the time, in the square of its corners."""

    def counting(shape, *arguments, **options):
        corners.append(shapely.get_num_coordinates(shape))
        return buffer(shape, *arguments, **options)

    corners, buffer = [], shapely.Polygon.buffer
    monkeypatch.setattr(shapely.Polygon, "buffer", counting)
    [cover] = read_target(toothed_outline(8000, vertices_in_a_tooth=20), obstacles="walls").keep_out
    assert sum(count > 5 * MOST_CORNERS for count in corners) <= 1
    assert len(cover) <= MOST_CORNERS
    assert shapely.Polygon(cover).covers(shapely.Point(0, 0).buffer(54.9))
