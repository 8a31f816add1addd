"""The obstacles of a build, at its scale."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.linkages import Linkage
from linkwright.linkages.obstacles import is_simple
from linkwright.models.base import input_error
from linkwright.models.build import BuildRequest
from linkwright.models.constraints import Obstacle, obstacles_of
from linkwright.models.problem import size_of

TOUCHING = 2e-4  # how far a part that only touches may seem to reach in, as a share of the linkage's size


@dataclass(frozen=True)
class Zone:
    name: str
    obstacle: Obstacle
    slack: float
    admits_the_frame: bool
    """A pivot or a guide that may enter takes its plate with it."""

    def area(self) -> BaseGeometry:
        """With its clearance, and with straight sides."""
        return shapely.Polygon(self.obstacle.outline).buffer(self.obstacle.clearance or 0, join_style="mitre")

    def is_within(self, shape: BaseGeometry, distance: float) -> bool:
        reach = distance + (self.obstacle.clearance or 0) - self.slack
        return bool(shapely.Polygon(self.obstacle.outline).buffer(reach).intersects(shape))


def zones_of(request: BuildRequest, linkage: Linkage) -> Iterator[Zone]:
    scale, slack = request.scale_by or 1, TOUCHING * size_of(list(linkage.joints.values()))
    mounts = {"ground", *(pin for pin, links in linkage.chain.pin_holders.items() if "ground" in links)}
    for index, given in enumerate(obstacles_of(request.keep_out)):
        if not is_simple(given.outline):
            raise input_error(f"keep_out[{index}]", "crosses or touches itself, or has no area")
        outline = [(scale * x, scale * y) for x, y in given.outline]
        obstacle = given.model_copy(update={"outline": outline, "clearance": scale * (given.clearance or 0)})
        yield Zone(f"obstacle {index + 1}", obstacle, slack, not mounts.isdisjoint(given.admits))
