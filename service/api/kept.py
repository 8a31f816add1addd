"""The routes of kept designs."""

from typing import Annotated

from fastapi import APIRouter, Query

from linkwright.models.job import Page
from linkwright.models.kept import KeepRequest, Kept, Label
from linkwright.models.request import Name, Tag
from service.api.admission import heavy
from service.api.bodies import JsonRoute, Paging, heavy_if_large
from service.api.context import Service
from service.api.problems import documented
from service.archive import kept

router = APIRouter(prefix="/kept", tags=["kept"], route_class=JsonRoute)


class KeptFilter(Paging):
    name: Name | None = None
    """Text in its name or its note."""
    source_id: Tag | None = None


@router.post("", responses=documented(404, 413))
@heavy
def keep_design(service: Service, request: KeepRequest) -> Kept:
    """Set a design aside, as it was stored or as it has been edited. Sent again, it returns the same entry."""
    return kept.keep(service.database, request)


@router.get("")
@heavy_if_large
def list_kept(service: Service, wanted: Annotated[KeptFilter, Query()]) -> Page[Kept]:
    """Newest first."""
    return service.read(kept.list_kept, wanted.name, wanted.source_id, wanted.limit, wanted.cursor)


@router.get("/{kept_id}", responses=documented(404))
def get_kept(service: Service, kept_id: str) -> Kept:
    return service.read(kept.find_kept, kept_id)


@router.patch("/{kept_id}", responses=documented(404, 413))
def relabel_kept(service: Service, kept_id: str, label: Label) -> Kept:
    """Change its name or its note."""
    return kept.relabel(service.database, kept_id, label)


@router.delete("/{kept_id}", status_code=204, responses=documented(404))
def delete_kept(service: Service, kept_id: str) -> None:
    kept.remove(service.database, kept_id)
