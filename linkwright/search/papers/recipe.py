"""Three parts, with their options."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from linkwright.errors import InputError
from linkwright.models.base import input_error, printable, suggest, within
from linkwright.models.job import Option, PartInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.papers.base import Part
from linkwright.search.papers.formulations import FORMULATIONS
from linkwright.search.papers.formulations.base import Formulation
from linkwright.search.papers.four_link.goal import build_goals
from linkwright.search.papers.handlers import HANDLERS
from linkwright.search.papers.handlers.base import Handler
from linkwright.search.papers.optimizers import OPTIMIZERS
from linkwright.search.papers.optimizers.base import Optimizer
from linkwright.search.scaling import Scaling

MOST_GENES = 2_000_000  # about, on one island: they all go into each checkpoint

Kind = TypeVar("Kind", bound=Part)


@dataclass(frozen=True)
class Recipe:
    choice: MethodChoice
    formulation: Formulation
    optimizer: Optimizer
    handler: Handler

    @classmethod
    def of(cls, choice: MethodChoice, usual: Mapping[str, Any] = {}, field: str = "search.method") -> Self:
        """From a choice that names all three parts. Its options go before the `usual` ones."""
        options = {**usual, **choice.options}
        recipe = cls(
            choice,
            _part(FORMULATIONS, choice.formulation, options, field, "formulation"),
            _part(OPTIMIZERS, choice.optimizer, options, field, "optimizer"),
            _part(HANDLERS, choice.constraint_handling, options, field, "constraint_handling"),
        )
        known = recipe.options()
        for name in sorted(choice.options.keys() - known.keys()):
            raise input_error(
                f"{field}.options.{printable(name[:100])}", f"these parts have no such option; {suggest(name, known)}"
            )
        return recipe

    def check(self, problem: Problem, population: int, field: str) -> None:
        choice, least, most = self.choice, self.optimizer.least_population, MOST_GENES // (len(problem.targets) + 12)
        if not problem.has_four_links:
            raise input_error(field, f"{choice.name!r} is a method for four links. Use 'auto' for any other linkage")
        if reason := self.formulation.objection(problem, bool(choice.polish)):
            raise input_error(f"{field}.formulation", f"{choice.formulation!r} cannot serve this problem: {reason}")
        if reason := self.handler.objection(choice.formulation or ""):
            raise input_error(
                f"{field}.constraint_handling", f"{choice.constraint_handling!r} cannot be used: {reason}"
            )
        if not least <= population <= most:
            message = f"{choice.optimizer!r} takes {least} to {most:,} individuals on this problem, not {population:,}"
            raise input_error("search.population", message)
        if self.formulation.gene_bounds:
            scaling = Scaling.of(problem)
            try:
                self.formulation.bounded_genes(build_goals(problem, scaling), scaling)
            except InputError as error:
                raise within(f"{field}.options", error) from None

    def options(self) -> dict[str, Any]:
        return {name: option.default for name, option in self.described_options().items()}

    def described_options(self) -> dict[str, Option]:
        return _options(self.formulation) | _options(self.optimizer) | _options(self.handler)


def describe_parts() -> dict[str, list[PartInfo]]:
    kinds: dict[str, Mapping[str, type[Part]]] = {
        "formulation": FORMULATIONS,
        "optimizer": OPTIMIZERS,
        "constraint_handling": HANDLERS,
    }
    return {
        kind: [
            PartInfo(
                name=name,
                description=" ".join((inspect.getdoc(part) or "").split()),
                source=part.source,
                options=_options(part()),
            )
            for name, part in parts.items()
        ]
        for kind, parts in kinds.items()
    }


def _part(parts: Mapping[str, type[Kind]], name: str | None, options: dict[str, Any], field: str, kind: str) -> Kind:
    if name is None or name not in parts:
        raise input_error(f"{field}.{kind}", f"there is no part {name!r} of this kind; {suggest(name, parts)}")
    try:
        return parts[name].parse({option: options[option] for option in parts[name].model_fields if option in options})
    except InputError as error:
        raise input_error(f"{field}.options.{error.errors[0]['field']}", error.errors[0]["message"]) from None


def _options(part: Part) -> dict[str, Option]:
    fields = type(part).model_fields
    return {
        name: Option(default=value, description=fields[name].description or "")
        for name, value in part.model_dump(mode="json").items()
    }
