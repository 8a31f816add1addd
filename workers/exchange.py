"""Elites travel between islands through Redis. SQL has them too, for when Redis has lost them."""

from contextlib import suppress

from redis import RedisError

from linkwright.search.engine.epoch import elites_of
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.kernels.candidates import Packed
from service.broker import Broker
from service.epoch import Epoch
from service.jobs.epochs import stored_report
from service.release import solver
from service.store.database import Database
from service.store.packing import UnreadableError, pack, unpack

KEPT_S = 120


def key_of(epoch: Epoch) -> str:
    return f"linkwright:elites:{solver()}:{epoch.job_id}:{epoch.number}:{epoch.island}"


def post_elites(broker: Broker, plan: Plan, epoch: Epoch, report: Report) -> None:
    if plan.sources(epoch.island, epoch.number + 1):
        with suppress(RedisError):
            broker.redis.set(key_of(epoch), pack({"elites": elites_of(plan, report)}), ex=KEPT_S)


def fetch_elites(broker: Broker, database: Database, plan: Plan, epoch: Epoch) -> list[Packed] | None:
    """What the neighbours sent after the epoch before. None if the job has moved on, and no longer needs this epoch."""
    sources = [Epoch(epoch.job_id, epoch.number - 1, island) for island in plan.sources(epoch.island, epoch.number)]
    try:
        posted = broker.redis.mget([key_of(source) for source in sources]) if sources else []
    except RedisError:
        posted = [None] * len(sources)
    elites = []
    for source, data in zip(sources, posted, strict=True):
        with suppress(UnreadableError):
            elites.append(unpack(data if isinstance(data, bytes) else b"")["elites"])
            continue
        if report := stored_report(database, source):
            elites.append(elites_of(plan, report))
        else:
            return None
    return elites
