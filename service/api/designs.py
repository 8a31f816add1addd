"""The routes of designs, their analysis, and the methods that find them."""

from typing import Annotated

from fastapi import APIRouter, Body

from linkwright.analysis import analyze
from linkwright.analysis.cognates import cognates
from linkwright.linkages import fields_of, read_linkage
from linkwright.linkages.classics import CLASSICS
from linkwright.models.analysis import Analysis, AnalysisRequest, Cognate
from linkwright.models.check import CheckRequest
from linkwright.models.design import Check, Design
from linkwright.models.job import Methods, Page
from linkwright.models.linkage import PosedLinkage
from linkwright.search.engine.methods import METHODS
from linkwright.verification.checks import judge
from service.api.admission import heavy
from service.api.bodies import JsonRoute
from service.api.context import Service
from service.api.examples import CHECKS, LINKAGES
from service.api.problems import documented
from service.store.designs import find_design

router = APIRouter(tags=["designs"], route_class=JsonRoute)


@router.get("/designs/{design_id}", responses=documented(404))
def get_design(service: Service, design_id: str) -> Design:
    return service.read(find_design, design_id)


@router.get("/designs/{design_id}/cognates", responses=documented(404))
@heavy
def list_cognates(service: Service, design_id: str) -> Page[Cognate]:
    """The other mechanisms that trace the same curve: two for a four-bar, one for a crank-slider."""
    return Page[Cognate](items=cognates(service.read(find_design, design_id)))


@router.post("/analyses", responses=documented(413))
@heavy
def analyze_mechanism(linkage: Annotated[AnalysisRequest, Body(openapi_examples=LINKAGES)]) -> Analysis:
    """The motion of any linkage with one freedom, and its forces. A whole design can be posted as it is."""
    return analyze(linkage)


@router.post("/checks", responses=documented(413))
@heavy
def check_design(request: Annotated[CheckRequest, Body(openapi_examples=CHECKS)]) -> Check:
    """Any linkage as a problem judges it: its true error, its best crank angles, and the constraints that it breaks."""
    return judge(request)


class ClassicLinkage(PosedLinkage):
    name: str
    """What `mechanism` can be in an analysis or a build."""
    title: str
    source: str


@router.get("/classics")
def list_classics() -> Page[ClassicLinkage]:
    """The well-known linkages, each in one pose."""
    items = [
        ClassicLinkage(name=name, title=classic.title, source=classic.source, **fields_of(read_linkage(name)))
        for name, classic in CLASSICS.items()
    ]
    return Page[ClassicLinkage](items=items)


@router.get("/methods")
def list_methods() -> Methods:
    """What `search.method` can be, and the parts that it can be made of."""
    from linkwright.search.papers.recipe import describe_parts  # it imports numba, which the API seldom needs

    return Methods(items=[method.describe() for method in METHODS.values()], parts=describe_parts())
