"""The papers' methods: each is three parts, with the paper's settings."""

from dataclasses import dataclass, field
from typing import Any

from linkwright.models.job import MethodInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.method import Arrays, Island, IslandSettings, Method

POPULATION = 100
POSES_IN_AN_EPOCH = 8_000_000
POSES_FOR_THE_CONSTRAINTS, POSES_FOR_A_SWEEP = 20, 400  # what checking an individual's constraints costs


@dataclass(frozen=True)
class Preset(Method):
    """The parts import numba, so they are imported only once a preset is asked for."""

    name: str
    source: str
    formulation: str
    optimizer: str
    constraint_handling: str
    evaluations: int = 1000 * POPULATION
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def defaults(self) -> dict[str, int | None]:
        return {"islands": 1, "population": POPULATION, "evaluations": self.evaluations}

    def describe(self) -> MethodInfo:
        from linkwright.search.papers.recipe import Recipe

        recipe = Recipe.of(self._chosen(MethodChoice(name=self.name)), self.options)
        parts = {
            "formulation": self.formulation,
            "optimizer": self.optimizer,
            "constraint_handling": self.constraint_handling,
        }
        return MethodInfo(
            name=self.name,
            description=f"The method of {self.source}. Any of its parts and options can be overridden.",
            source=self.source,
            polish=False,
            options=recipe.described_options(),
            defaults=self.defaults,
            **parts,
        )

    def complete(self, choice: MethodChoice, problem: Problem, population: int, field: str) -> MethodChoice:
        from linkwright.search.papers.recipe import Recipe

        chosen = self._chosen(choice)
        recipe = Recipe.of(chosen, self.options if chosen.optimizer == self.optimizer else {}, field)
        recipe.check(problem, population, field)
        return chosen.model_copy(update={"options": recipe.options()})

    def longest_epoch(self, problem: Problem, population: int) -> int:
        constraints, poses = problem.constraints, len(problem.targets) + POSES_FOR_THE_CONSTRAINTS
        if constraints.max_detour or constraints.envelope:
            poses = 10 * poses + POSES_FOR_A_SWEEP
        return max(POSES_IN_AN_EPOCH // (population * poses), 1)

    def create_island(self, settings: IslandSettings, state: Arrays | None) -> Island:
        from linkwright.search.papers.island import RecipeIsland

        return RecipeIsland(settings, state)

    def _chosen(self, choice: MethodChoice) -> MethodChoice:
        names = ("formulation", "optimizer", "constraint_handling")
        parts = {name: getattr(self, name) for name in names if getattr(choice, name) is None}
        return choice.model_copy(update=parts | {"polish": bool(choice.polish)})


VALENCIA = {"strategy": "best/1/bin", "cr": 0.8, "f": [0.4, 0.6], "out_of_bounds": "redraw"}
PRESETS = (
    Preset("romero-tlbo", "Romero et al. 2019", "natural", "tlbo", "penalty", evaluations=2000 * POPULATION),
    Preset("yao-ga", "Yao et al. 2022", "vector-loop", "ga", "repair"),
    Preset("yao-pso", "Yao et al. 2022", "vector-loop", "pso", "repair"),
    Preset("yao-de", "Yao et al. 2022", "vector-loop", "de", "repair"),
    Preset("valencia-de", "Valencia-Segura et al. 2021", "relative-angle", "de", "feasibility", options=VALENCIA),
    Preset("buskiewicz-ea", "Buśkiewicz 2015", "free-coupler", "ea", "penalty", evaluations=800 * POPULATION),
)
