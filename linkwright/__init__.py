"""Designs planar linkages that trace a given path.

The names below are the public interface. The modules behind them may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from linkwright.errors import InputError, LinkwrightError, NoFeasibleDesignError, NotFoundError, ServiceError

if TYPE_CHECKING:
    from linkwright.analysis import analyze
    from linkwright.analysis.cognates import cognates
    from linkwright.client import Client
    from linkwright.local import solve
    from linkwright.models.analysis import Analysis, Cognate
    from linkwright.models.build import Build
    from linkwright.models.design import Check, Design
    from linkwright.models.job import Job, Result
    from linkwright.review import report
    from linkwright.verification.checks import check
    from linkwright.workshop import build

__all__ = [
    "Analysis",
    "Build",
    "Check",
    "Client",
    "Cognate",
    "Design",
    "InputError",
    "Job",
    "LinkwrightError",
    "NoFeasibleDesignError",
    "NotFoundError",
    "Result",
    "ServiceError",
    "analyze",
    "build",
    "check",
    "cognates",
    "report",
    "solve",
]

# Imported on first use, so that a command that needs none of them starts at once.
_HOMES = {
    "Analysis": "models.analysis",
    "Build": "models.build",
    "Check": "models.design",
    "Client": "client",
    "Cognate": "models.analysis",
    "Design": "models.design",
    "Job": "models.job",
    "Result": "models.job",
    "analyze": "analysis",
    "build": "workshop",
    "check": "verification.checks",
    "cognates": "analysis.cognates",
    "report": "review",
    "solve": "local",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'linkwright' has no attribute {name!r}")
    import_module("linkwright.notebook")
    return getattr(import_module(f"linkwright.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
