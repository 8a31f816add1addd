"""Tells the database's troubles from ours, and ends the one that it cannot end by itself."""

import logging

from sqlalchemy import exc, text

from service.store.database import Database, error_code
from service.store.postgresql import APPLICATION, OUR_MARK

UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
STALLED_S = 15

_FULL = ("SQLITE_FULL", "53100")
_PASSING_IN_SQLITE = ("SQLITE_BUSY", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY")
_PASSING_SQLSTATES = ("08", "25", "40", "53", "55P03", "57")
_EVICT = text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE usename = current_user AND datname = current_database()
      AND (application_name = :application
           OR pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid::bigint = :mark))
      AND wait_event_type = 'Client' AND state_change < clock_timestamp() - make_interval(secs => :stalled_s)
      AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM pg_stat_activity WHERE wait_event_type = 'Lock')
""")

log = logging.getLogger(__name__)


def is_outage(error: BaseException) -> bool:
    """Whether the same call can succeed later. A lost connection has no code."""
    return isinstance(error, UNAVAILABLE) and (
        not _code(error) or _code(error).startswith(_PASSING_IN_SQLITE + _PASSING_SQLSTATES)
    )


def is_full(error: BaseException) -> bool:
    return _code(error) in _FULL


def cause_of(error: BaseException) -> str:
    """The driver's first line, without the statement."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0]


def evict_stalled(database: Database) -> None:
    """Cut off any process of ours that has frozen in a transaction while others wait for its locks."""
    with database.reading() as connection:
        if connection.execute(_EVICT, {"application": APPLICATION, "mark": OUR_MARK, "stalled_s": STALLED_S}).all():
            log.warning("Closed the connection of a process that held a lock and had stopped answering")


def _code(error: BaseException) -> str:
    return error_code(getattr(error, "orig", None))
