"""A problem, and how to search for its designs."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, PrivateAttr, model_validator
from pydantic import Tag as Label

from linkwright.models.analysis import GivenLinkage
from linkwright.models.base import Flag, Input, Integer, Number, Omitted, storable
from linkwright.models.linkage import PosedLinkage
from linkwright.models.problem import Problem

MOST_ISLANDS, MOST_INDIVIDUALS, MOST_EVALUATIONS, MOST_STARTS = 256, 100_000, 10**12, 50
MOST_EFFORT = 10_000
GROUPS = ("problem", "problem.constraints", "search", "search.migration")
"""The parts of a request whose fields have defaults of their own."""

Name = Annotated[str, Field(max_length=500), AfterValidator(storable)]
Tag = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(storable)]


class MethodChoice(Input):
    """A method by name, with any of its parts or options overridden."""

    name: Name = "auto"
    formulation: Omitted[Name] = None
    optimizer: Omitted[Name] = None
    constraint_handling: Omitted[Name] = None
    polish: Omitted[Flag] = None
    options: dict[str, Any] = Field(default_factory=dict)


def _named(value: object) -> object:
    return {"name": value} if isinstance(value, str) else value


Choice = Annotated[MethodChoice, BeforeValidator(_named, json_schema_input_type=str | MethodChoice)]
Choices = Annotated[
    Annotated[Choice, Label("<one>")]
    | Annotated[list[Choice], Field(min_length=1, max_length=MOST_ISLANDS), Label("<list>")],
    # With a discriminator, an error speaks of the form that the user chose. The labels stay out of its path.
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
]


class Migration(Input):
    topology: Literal["ring", "full", "none"] = "ring"
    every: Annotated[Integer, Field(ge=1, le=10**9)] | None = None
    """Generations between exchanges. By default the method's."""
    elites: Annotated[Integer, Field(ge=1, le=50)] = 2
    """How many mechanisms an island sends to each neighbour."""
    among: Omitted[Annotated[Integer, Field(ge=1, le=MOST_ISLANDS)]] = None
    """How many islands trade, from the first on. By default all do, but for those that `effort` adds."""


class WarmStart(Input):
    """Past designs to start from. The job's request records them by name."""

    designs: Omitted[Annotated[list[Tag], Field(max_length=MOST_STARTS)]] = None
    archive: Omitted[Annotated[Integer, Field(ge=1, le=MOST_STARTS)]] = None
    """How many of the archive's nearest to take."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.designs is None) == (self.archive is None):
            raise ValueError("needs either designs or archive")
        return self


class Start(PosedLinkage):
    """A linkage of a warm start, placed on the problem."""

    crank_angles_deg: list[float]


class Search(Input):
    method: Choices = Field(default_factory=MethodChoice)
    """A method, or a list of methods that are dealt to the islands in turn."""
    seed: Annotated[Integer, Field(gt=-(2**63), lt=2**63)] | None = None
    """Drawn, and recorded in the job's request, if not given."""
    islands: Annotated[Integer, Field(ge=1, le=MOST_ISLANDS)] | None = None
    population: Annotated[Integer, Field(ge=1, le=MOST_INDIVIDUALS)] | None = None
    """Individuals on each island."""
    evaluations: Annotated[Integer, Field(ge=1, le=MOST_EVALUATIONS)] | None = None
    """The budget over all islands. Without one, `auto` stops when it has converged."""
    effort: Omitted[Annotated[Number, Field(ge=0.1, le=MOST_EFFORT)]] = None
    """How many times as long as usual `auto` searches, on more islands. With one seed, more is never worse."""
    target: Annotated[Number, Field(ge=0)] | None = None
    """Stop once the metric is at most this."""
    time_limit_s: Annotated[Number, Field(gt=0)] | None = None
    """Stop after this much computing, summed over the islands, and return the best so far."""
    migration: Migration = Field(default_factory=Migration)
    designs: Annotated[Integer, Field(ge=1, le=100)] = 5
    """The most designs to return. They are distinct mechanisms. For a `trade_off` the default is 20."""
    selection: Omitted[Literal["choice", "best"]] = None
    """Designs to choose from, or the best by the metric. It is `choice`, unless `designs` is given or in a campaign."""
    warm_start: WarmStart | None = None
    start: Omitted[GivenLinkage] = None
    """A linkage to start from, where it stands. It must be one of the problem's mechanisms."""
    advice: Omitted[Flag] = None
    """Whether to make the short trials behind a job's notes. By default `auto` does, except in a campaign."""

    @property
    def methods(self) -> list[MethodChoice]:
        return self.method if isinstance(self.method, list) else [self.method]


class Request(Input):
    name: Name | None = None
    tags: Annotated[list[Tag], Field(max_length=50)] = Field(default_factory=list)
    problem: Problem
    search: Search = Field(default_factory=Search)
    _chosen: list[str] = PrivateAttr()

    @property
    def chosen(self) -> list[str]:
        """The dotted paths of the fields that it was given."""
        return self._chosen

    @model_validator(mode="wrap")
    @classmethod
    def _note_what_is_given(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        request = validate(data)
        request._chosen = request._chosen if request is data else paths_in(data)
        return request


def paths_in(document: Any, path: str = "") -> list[str]:
    """A null turns a constraint off. Anywhere else, it is the same as leaving the field out."""
    if not isinstance(document, Mapping) or path not in ("", *GROUPS):
        return [] if document is None and not path.startswith("problem.constraints.") else [path]
    return [found for name, value in document.items() for found in paths_in(value, f"{path}.{name}".lstrip("."))]
