"""The method `auto`, as a request sees it."""

from linkwright.models.base import input_error, printable
from linkwright.models.job import MethodInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.method import Arrays, Island, IslandSettings, Method

USUAL_ISLANDS = 4
STARTS_IN_AN_EPOCH = 1024
MOST_STARTS = 2048  # in a generation, which nothing can interrupt
PARTS = {
    "formulation": "screened-shape",
    "optimizer": "memetic",
    "constraint_handling": "augmented-lagrangian",
    "polish": True,
}


class Auto(Method):
    @property
    def defaults(self) -> dict[str, int | None]:
        return {"islands": USUAL_ISLANDS, "population": 16, "evaluations": None}

    def describe(self) -> MethodInfo:
        description = (
            "Screens broods of random and inherited shapes with a linear fit, and polishes the best of each brood by "
            "Levenberg-Marquardt with analytic derivatives. The population is the number of broods in a generation."
        )
        facts = {"name": "auto", "description": description, "source": "linkwright", "defaults": self.defaults}
        return MethodInfo.model_validate(facts | PARTS | {"options": {}})

    def complete(self, choice: MethodChoice, problem: Problem, population: int, field: str) -> MethodChoice:
        for part, own in PARTS.items():
            if getattr(choice, part) not in (None, own):
                raise input_error(
                    f"{field}.{part}", "the parts of 'auto' are fixed. Name a paper's method to swap its parts"
                )
        for option in choice.options:
            raise input_error(f"{field}.options.{printable(option[:100])}", "'auto' has no options")
        if population > MOST_STARTS:
            message = (
                f"'auto' polishes every individual, and takes at most {MOST_STARTS:,}. Raise `evaluations` instead"
            )
            raise input_error("search.population", message)
        return MethodChoice(name="auto")

    def longest_epoch(self, problem: Problem, population: int) -> int:
        return max(STARTS_IN_AN_EPOCH // population, 1)

    def create_island(self, settings: IslandSettings, state: Arrays | None) -> Island:
        from linkwright.search.auto.island import AutoIsland
        from linkwright.search.auto.ladder import LadderIsland

        return LadderIsland(settings, settings.ladder, state) if settings.ladder else AutoIsland(settings, state)
