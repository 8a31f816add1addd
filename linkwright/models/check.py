"""A linkage that is to be judged by a problem."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BaseModel, Field

from linkwright.models.analysis import GivenLinkage, with_options
from linkwright.models.base import Input, Number
from linkwright.models.linkage import PosedLinkage
from linkwright.models.problem import Problem

MOST_NAMES = 200

Checkable = Mapping[str, Any] | PosedLinkage | str
"""A design, any other linkage, or the name of a classic."""


class CheckRequest(Input):
    problem: Problem
    design: GivenLinkage
    """Any linkage, in any pose. Without `crank_angles_deg`, or once a length is set, the best angles are found."""
    set: dict[str, Annotated[Number, Field(ge=0)]] = Field(default_factory=dict, max_length=MOST_NAMES)
    """New values for some of its lengths, by name."""
    hold: list[str] = Field(default_factory=list, max_length=MOST_NAMES)
    """Further lengths that a refit must keep as they are."""


def check_body(
    problem: Mapping[str, Any] | Problem, design: Checkable, lengths: Mapping[str, float] | None, hold: Sequence[str]
) -> dict[str, Any]:
    stated = problem.model_dump() if isinstance(problem, BaseModel) else problem
    return {"problem": stated, "design": with_options(design), "set": lengths or {}, "hold": hold}
