"""The routes of designs, and of the methods that find them."""

from fastapi import APIRouter

from linkwright.models.design import Design
from linkwright.models.job import MethodInfo, Page
from linkwright.search.methods import METHODS
from service.api.bodies import JsonRoute
from service.api.context import Service
from service.api.problems import documented
from service.store.designs import find_design

router = APIRouter(tags=["designs"], route_class=JsonRoute)


@router.get("/designs/{design_id}", responses=documented(404))
def get_design(service: Service, design_id: str) -> Design:
    return service.read(find_design, design_id)


@router.get("/methods")
def list_methods() -> Page[MethodInfo]:
    """What `search.method` can be."""
    return Page[MethodInfo](items=[method.info for method in METHODS.values()])
