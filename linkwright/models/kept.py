"""Designs that users have set aside."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from linkwright.models.analysis import GivenLinkage
from linkwright.models.archive import Moment
from linkwright.models.base import Input, Omitted, Output, fault, storable
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.models.request import Name, Tag

Note = Annotated[str, Field(max_length=10_000), AfterValidator(storable)]


class Label(Input):
    """What is left out stays as it is."""

    name: Omitted[Name] = None
    note: Omitted[Note] = None


class KeepRequest(Label):
    source_id: Omitted[Tag] = None
    """A stored design: the one to keep, or the one that `design` was made from."""
    design: Omitted[GivenLinkage] = None
    """Any linkage, such as an edited design. It is judged anew."""
    problem: Omitted[Problem] = None
    """What it is judged by. The default is the problem of the source's job."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.source_id and not (self.design and self.problem):
            raise fault("source_id", "is required, unless both a design and its problem are given", "required")
        return self


class Kept(Output):
    """It is whole, and so outlives its job."""

    id: str
    name: Name
    note: Note
    created_at: Moment
    source_id: Tag | None
    design: Design
    faults: list[str]
    """Each constraint that it breaks, in words."""
    problem: dict[str, Any]
