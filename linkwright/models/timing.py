"""The crank angles, or the lengths of a strut, at which the targets must be passed."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from linkwright.models.base import Input, Omitted, Positive, fault
from linkwright.models.linkage import Direction

MOST_POINTS = 2000


class Timing(Input):
    crank_angles_deg: Omitted[Annotated[list[Direction | None], Field(min_length=2, max_length=MOST_POINTS)]] = None
    """One crank angle for each target. `null` leaves that target's angle free."""
    input_values: Omitted[Annotated[list[Positive | None], Field(min_length=2, max_length=MOST_POINTS)]] = None
    """In their place: the length of the strut that is the input, at each target."""
    reference: Literal["free", "ground", "x-axis"] = "free"
    """Where zero is. With `free` it is anywhere, and the crank may run either way."""

    @property
    def given(self) -> dict[int, float]:
        """The angles that are prescribed, by their targets' places."""
        return {index: angle for index, angle in enumerate(self.crank_angles_deg or ()) if angle is not None}

    @property
    def is_partial(self) -> bool:
        return None in (self.crank_angles_deg or ())

    @property
    def travel_deg(self) -> float:
        """From the first prescribed angle to the last."""
        angles = list(self.given.values())
        return angles[-1] - angles[0]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.input_values:
            return self._check_input_values([value for value in self.input_values if value])
        if self.crank_angles_deg is None:
            raise fault("crank_angles_deg", "is required, unless there are input_values", "required")
        if len(self.given) < 2:
            raise fault("crank_angles_deg", "needs at least two angles. To leave them all free, leave timing out")
        steps = [(index, before, after) for (_, before), (index, after) in pairwise(self.given.items())]
        sense = next((math.copysign(1, after - before) for _, before, after in steps if after != before), None)
        if sense is None:
            raise fault("crank_angles_deg", "all the angles are the same, so the crank would not move")
        for index, before, after in steps:
            if (after - before) * sense < 0:
                raise fault(
                    f"crank_angles_deg[{index}]",
                    f"the crank would reverse from {before:g} to {after:g}. The angles must only rise or only fall: "
                    "after 350, write 370 and not 10",
                )
        if abs(self.travel_deg) > 360 + 1e-9:
            raise fault("crank_angles_deg", f"the angles span {abs(self.travel_deg):g} degrees, more than one turn")
        return self

    def _check_input_values(self, values: list[float]) -> Self:
        if self.crank_angles_deg or self.reference != "free":
            raise fault("input_values", "stand in place of the crank's angles. Give one or the other")
        if not values or values not in (sorted({*values}), sorted({*values}, reverse=True)):
            raise fault("input_values", "needs some lengths that only rise or only fall, as the input moves one way")
        return self
