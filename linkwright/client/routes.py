"""The HTTP API, typed."""

import gzip
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from datetime import date
from pathlib import Path
from typing import IO, Any, Literal, Self, Unpack, overload

import httpx

from linkwright.client.connection import Connection, json_body, path_of
from linkwright.models.analysis import Analysis, Cognate, MachineOptions, with_options
from linkwright.models.archive import Match, Tally
from linkwright.models.build import Build, Buildable, BuildOptions, FileFormat
from linkwright.models.campaign import Campaign, CampaignSize, Summary
from linkwright.models.check import Checkable, check_body
from linkwright.models.design import Check, Design
from linkwright.models.equipment import Load
from linkwright.models.job import HistoryRow, Job, MethodInfo, Page, State
from linkwright.models.kept import Kept
from linkwright.models.linkage import PosedLinkage


class Client:
    """Talks to a linkwright service. `url` and `api_key` default to `LINKWRIGHT_URL` and `LINKWRIGHT_API_KEY`.

    Every method raises `InputError` for a bad request, `NotFoundError` for an unknown id, and `ServiceError` if the
    service cannot be reached or does not serve the call. A job that fails is returned, with its `failure`.
    """

    def __init__(
        self, url: str | None = None, api_key: str | None = None, *, transport: httpx.BaseTransport | None = None
    ) -> None:
        self._service = Connection(url, api_key, transport)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._service.http.close()

    def solve(self, problem: Mapping[str, Any], **search: Any) -> Job:
        """Submit a problem and wait for its job to end. The keywords are the fields of `search`."""
        return self.wait(self.submit({"problem": problem, "search": search}).id)

    def submit(self, request: Mapping[str, Any], *, idempotency_key: str | None = None) -> Job:
        """Queue a request. With the same `idempotency_key`, a second call returns the first one's job."""
        return self._service.post(Job, "/v1/jobs", request, idempotency_key)

    def job(self, job_id: str) -> Job:
        return self._service.call(Job, "GET", path_of("jobs", job_id))

    def wait(self, job_id: str, *, timeout_s: float | None = None) -> Job:
        """The job once it has ended, or as it stands after `timeout_s`."""
        return self._service.wait(Job, path_of("jobs", job_id), math.inf if timeout_s is None else timeout_s)

    def events(self, job_id: str) -> Iterator[Job]:
        """The job each time that it makes progress. The last one has ended. It outlasts a restart of the service."""
        return self._service.follow(job_id)

    def cancel(self, job_id: str) -> Job:
        """Stop a job. It keeps the best designs found so far."""
        return self._service.call(Job, "POST", path_of("jobs", job_id, "cancel"))

    def jobs(
        self, *, state: State | None = None, tag: str | None = None, campaign: str | None = None, **filters: Any
    ) -> Iterator[Job]:
        """Newest first. The keywords are the filters of `GET /v1/jobs`. Pages are fetched as they are needed."""
        return self._service.items(Page[Job], "/v1/jobs", state=state, tag=tag, campaign=campaign, **filters)

    def history(self, job_id: str) -> list[HistoryRow]:
        return list(self._service.items(Page[HistoryRow], path_of("jobs", job_id, "history")))

    def design(self, design_id: str) -> Design:
        return self._service.call(Design, "GET", path_of("designs", design_id))

    def drawing(self, design_id: str, kind: Literal["svg", "dxf", "csv"] = "svg") -> bytes:
        """An animated picture, the parts to cut, or a table of the motion."""
        return self._service.fetch("GET", path_of("designs", f"{design_id}.{kind}"))

    def report(
        self, design_id: str, *, load: Mapping[str, Any] | None = None, hole_tolerance: float | None = None
    ) -> str:
        """As `linkwright.report`, on the service."""
        given = {"hole_tolerance": hole_tolerance}
        if parsed := load and Load.parse(load):
            given |= dict(zip(("force_x", "force_y"), parsed.force or (), strict=False), output_load=parsed.output)
        params = {name: value for name, value in given.items() if value is not None}
        return self._service.fetch("GET", path_of("designs", design_id, "report"), params=params).decode()

    def cognates(self, design_id: str) -> list[Cognate]:
        """The other mechanisms that trace the same curve."""
        return list(self._service.items(Page[Cognate], path_of("designs", design_id, "cognates")))

    def analyze(
        self,
        mechanism: Mapping[str, Any] | PosedLinkage | str,
        *,
        steps: int | None = None,
        straight_tolerance: float | None = None,
        load: Mapping[str, Any] | None = None,
        hole_tolerance: float | None = None,
        **machine: Unpack[MachineOptions],
    ) -> Analysis:
        """As `linkwright.analyze`, on the service."""
        body = with_options(mechanism, steps=steps, straight_tolerance=straight_tolerance, **machine)
        body = with_options(body, load=load, hole_tolerance=hole_tolerance)
        return self._service.post(Analysis, "/v1/analyses", body)

    def check(
        self,
        problem: Mapping[str, Any],
        design: Checkable,
        *,
        set: Mapping[str, float] | None = None,
        hold: Sequence[str] = (),
    ) -> Check:
        """As `linkwright.check`, on the service."""
        return self._service.post(Check, "/v1/checks", check_body(problem, design, set, hold))

    @overload
    def build(
        self, mechanism: Buildable, *, format: Literal["json"] = "json", **options: Unpack[BuildOptions]
    ) -> Build: ...
    @overload
    def build(self, mechanism: Buildable, *, format: FileFormat, **options: Unpack[BuildOptions]) -> bytes: ...
    def build(
        self, mechanism: Buildable, *, format: Literal["json", FileFormat] = "json", **options: Unpack[BuildOptions]
    ) -> Build | bytes:
        """As `linkwright.build`, on the service."""
        body = json_body(with_options(mechanism, **options))
        answer = self._service.fetch("POST", "/v1/builds", content=body, params={"format": format})
        return self._service.read(Build, answer) if format == "json" else answer

    def methods(self) -> list[MethodInfo]:
        return list(self._service.items(Page[MethodInfo], "/v1/methods"))

    def check_campaign(self, request: Mapping[str, Any]) -> CampaignSize:
        """Check every cell of a campaign and count its runs, without starting it."""
        return self._service.post(CampaignSize, "/v1/campaigns", request, dry_run=True)

    def submit_campaign(self, request: Mapping[str, Any], *, idempotency_key: str | None = None) -> Campaign:
        return self._service.post(Campaign, "/v1/campaigns", request, idempotency_key)

    def campaign(self, campaign_id: str, *, wait_s: float = 0) -> Campaign:
        """The campaign, once it has ended or `wait_s` is over. That may be `math.inf`."""
        return self._service.wait(Campaign, path_of("campaigns", campaign_id), wait_s)

    def campaigns(self) -> Iterator[Campaign]:
        """Newest first."""
        return self._service.items(Page[Campaign], "/v1/campaigns")

    def cancel_campaign(self, campaign_id: str) -> Campaign:
        return self._service.call(Campaign, "POST", path_of("campaigns", campaign_id, "cancel"))

    def retry_campaign(self, campaign_id: str) -> Campaign:
        """Run again whatever failed or was cancelled."""
        return self._service.call(Campaign, "POST", path_of("campaigns", campaign_id, "retry"))

    def campaign_summary(self, campaign_id: str) -> Summary:
        return self._service.call(Summary, "GET", path_of("campaigns", campaign_id, "summary"))

    def campaign_runs_csv(self, campaign_id: str) -> str:
        return self._service.fetch("GET", path_of("campaigns", campaign_id, "runs.csv")).decode()

    def campaign_report(self, campaign_id: str) -> str:
        """As HTML."""
        return self._service.fetch("GET", path_of("campaigns", campaign_id, "report.html")).decode()

    def designs(self, **filters: Any) -> Iterator[Design]:
        """The archive. The keywords are the filters and the `sort` of `GET /v1/designs`."""
        return self._service.items(Page[Design], "/v1/designs", **filters)

    def export_designs(self, file: IO[bytes], kind: Literal["csv", "jsonl"] = "csv", **filters: Any) -> None:
        """Write all the designs that match to an open file."""
        self._service.download(f"/v1/designs.{kind}", file, **filters)

    def search_designs(self, problem: Mapping[str, Any], *, limit: int = 10) -> list[Match]:
        """Past designs, fitted onto a problem. Best first."""
        return self._service.post(Page[Match], "/v1/designs/search", {"problem": problem, "limit": limit}).items

    def keep(
        self,
        source_id: str | None = None,
        *,
        design: Checkable | None = None,
        problem: Mapping[str, Any] | None = None,
        name: str | None = None,
        note: str | None = None,
    ) -> Kept:
        """Set aside a stored design, an edit of it, or any `design` with its `problem`."""
        body = {"source_id": source_id, "design": design and with_options(design), "problem": problem}
        return self._service.post(Kept, "/v1/kept", body | {"name": name, "note": note})

    def kept(self, *, name: str | None = None) -> Iterator[Kept]:
        """Newest first. `name` is text in a name or a note."""
        return self._service.items(Page[Kept], "/v1/kept", name=name)

    def relabel_kept(self, kept_id: str, *, name: str | None = None, note: str | None = None) -> Kept:
        body = json_body({"name": name, "note": note})
        return self._service.call(Kept, "PATCH", path_of("kept", kept_id), content=body)

    def delete_kept(self, kept_id: str) -> None:
        self._service.fetch("DELETE", path_of("kept", kept_id))

    def delete_job(self, job_id: str) -> None:
        self._service.fetch("DELETE", path_of("jobs", job_id))

    def delete_campaign(self, campaign_id: str) -> None:
        self._service.fetch("DELETE", path_of("campaigns", campaign_id), timeout=None)

    def prune_histories(self, before: date | str) -> Tally:
        """Delete the run histories of the jobs that ended before then."""
        return self._service.call(Tally, "DELETE", "/v1/history", params={"before": str(before)}, timeout=None)

    def export_archive(self, path: str | Path) -> None:
        """Write everything to a new file, packed if its name ends in `.gz`."""
        path = Path(path)
        with path.open("xb") as file:
            try:
                with (
                    gzip.GzipFile(fileobj=file, mode="wb", compresslevel=4)
                    if path.suffix == ".gz"
                    else nullcontext(file) as target
                ):
                    self._service.download_archive(target)
            except BaseException:
                path.unlink()
                raise

    def import_archive(self, path: str | Path) -> Tally:
        """Add an exported archive. What is there already is skipped."""
        with Path(path).open("rb") as file:
            return self._service.call(Tally, "POST", "/v1/archive", content=file, timeout=None)
