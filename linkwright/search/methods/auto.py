"""The method `auto`, as a request sees it."""

from linkwright.models.base import printable, refusal
from linkwright.models.job import MethodInfo
from linkwright.models.problem import Problem
from linkwright.models.request import MethodChoice
from linkwright.search.methods.base import Arrays, Brief, Island, Method

STARTS_IN_AN_EPOCH = 1024


class Auto(Method):
    info = MethodInfo(
        name="auto",
        description=(
            "Screens broods of random and inherited shapes with a linear fit, and polishes the best of each brood by "
            "Levenberg-Marquardt with analytic derivatives. The population is the number of broods in a generation."
        ),
        source="linkwright",
        formulation="screened-shape",
        optimizer="memetic",
        constraint_handling="augmented-lagrangian",
        polish=True,
        options={},
        defaults={"islands": 4, "population": 16, "evaluations": None},
    )

    def complete(self, choice: MethodChoice, problem: Problem, field: str) -> MethodChoice:
        for part in ("formulation", "optimizer", "constraint_handling", "polish"):
            if getattr(choice, part) not in (None, getattr(self.info, part)):
                raise refusal(f"{field}.{part}", "the parts of 'auto' cannot be changed")
        for option in choice.options:
            raise refusal(f"{field}.options.{printable(option[:100])}", "'auto' has no options")
        return MethodChoice(name=self.info.name)

    def longest_epoch(self, population: int) -> int:
        return max(STARTS_IN_AN_EPOCH // population, 1)

    def settle(self, brief: Brief, state: Arrays | None) -> Island:
        from linkwright.search.methods.auto_island import AutoIsland

        return AutoIsland(brief, state)
