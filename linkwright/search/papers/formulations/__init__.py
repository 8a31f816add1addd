"""From genes to a mechanism, and back."""

from linkwright.search.papers.formulations.base import Formulation
from linkwright.search.papers.formulations.free_coupler import FreeCoupler
from linkwright.search.papers.formulations.natural import NaturalCoordinates
from linkwright.search.papers.formulations.relative_angle import RelativeAngles
from linkwright.search.papers.formulations.vector_loop import VectorLoop

FORMULATIONS: dict[str, type[Formulation]] = {
    "free-coupler": FreeCoupler,
    "natural": NaturalCoordinates,
    "relative-angle": RelativeAngles,
    "vector-loop": VectorLoop,
}
