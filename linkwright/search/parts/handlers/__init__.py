"""What happens to an infeasible individual."""

from linkwright.search.parts.handlers.base import Handler
from linkwright.search.parts.handlers.feasibility import FeasibilityRules
from linkwright.search.parts.handlers.penalty import Penalty
from linkwright.search.parts.handlers.repair import Repair

HANDLERS: dict[str, type[Handler]] = {"feasibility": FeasibilityRules, "penalty": Penalty, "repair": Repair}
