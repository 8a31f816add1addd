"""What happens to an infeasible individual."""

from linkwright.search.papers.handlers.base import Handler
from linkwright.search.papers.handlers.feasibility import FeasibilityRules
from linkwright.search.papers.handlers.penalty import Penalty
from linkwright.search.papers.handlers.repair import Repair

HANDLERS: dict[str, type[Handler]] = {"feasibility": FeasibilityRules, "penalty": Penalty, "repair": Repair}
