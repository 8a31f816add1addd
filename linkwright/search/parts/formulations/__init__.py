"""From genes to a mechanism, and back."""

from linkwright.search.parts.formulations.base import Formulation
from linkwright.search.parts.formulations.free_coupler import FreeCoupler
from linkwright.search.parts.formulations.natural import NaturalCoordinates
from linkwright.search.parts.formulations.relative_angle import RelativeAngles
from linkwright.search.parts.formulations.vector_loop import VectorLoop

FORMULATIONS: dict[str, type[Formulation]] = {
    "free-coupler": FreeCoupler,
    "natural": NaturalCoordinates,
    "relative-angle": RelativeAngles,
    "vector-loop": VectorLoop,
}
