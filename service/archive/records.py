"""The archive file: JSON Lines with a header, campaigns, jobs, kept designs, and a trailer that proves it whole.

It is independent of the schema. A later release may add fields with defaults, and must go on reading this version.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from linkwright.models.archive import Moment
from linkwright.models.base import Omitted
from linkwright.models.design import Design
from linkwright.models.job import Advice, HistoryRow, State
from linkwright.models.kept import Kept
from linkwright.models.request import Name, Start

VERSION = 2
"""It added kept designs. An archive without any says that it has the version 1, so that older releases read it."""

Id = Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]
Count = Annotated[int, Field(ge=0, lt=2**62)]


class Record(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class HistoryRecord(HistoryRow, Record):
    island: Count
    generation: Count
    evaluations: Count
    migrants_in: Count


class Header(Record):
    kind: Literal["linkwright-archive"] = "linkwright-archive"
    version: int = VERSION


class Submission(Record):
    id: Id
    state: State
    request: dict[str, Any]
    idempotency_key: Name | None
    request_digest: Name | None
    created_at: Moment
    finished_at: Moment | None


class CampaignRecord(Submission):
    kind: Literal["campaign"] = "campaign"


class JobRecord(Submission):
    kind: Literal["job"] = "job"
    release: Name
    campaign_id: Id | None
    run: Annotated[int, Field(ge=0, lt=2**31)] | None
    starts: list[Start] | None
    fraction: float
    evaluations: Count
    seconds: float
    best: float | None
    failure_code: Name | None
    failure_message: str | None
    started_at: Moment | None
    chosen: Omitted[list[Name]] = None
    advice: Omitted[Advice] = None
    designs: list[Design]
    history: list[HistoryRecord]


class KeptRecord(Kept, Record):
    kind: Literal["kept"] = "kept"
    id: Id


class Trailer(Record):
    kind: Literal["end"] = "end"
    records: int


Content = CampaignRecord | JobRecord | KeptRecord
AnyRecord = Header | Content | Trailer
RECORD: TypeAdapter[AnyRecord] = TypeAdapter(Annotated[AnyRecord, Field(discriminator="kind")])
