"""Opens a SQLite file that several processes share."""

import sqlite3
import stat
from contextlib import suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event

from linkwright.errors import InputError, ServiceError

BUSY_S = 30
OLDEST_VERSION = (3, 35)  # the first with RETURNING


def sqlite_engine(url: URL) -> Engine:
    if sqlite3.sqlite_version_info < OLDEST_VERSION:
        found, needed = (".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, OLDEST_VERSION))
        raise ServiceError(
            f"this Python has SQLite {found}, and linkwright needs {needed} or newer. "
            "Use a newer Python, or set LINKWRIGHT_DATABASE_URL to a PostgreSQL database"
        )
    # Left to itself, the driver begins a transaction only at the first write, and updates get lost.
    engine = create_engine(url, hide_parameters=True, connect_args={"isolation_level": None, "timeout": BUSY_S})

    @event.listens_for(engine, "connect")
    def prepare(connection: Any, record: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute("PRAGMA wal_autocheckpoint = 8000")  # pages: every run rewrites the ends of some 30 indexes

    return engine


def private_file(home: Path) -> Path:
    """SQLite gives its other files the same mode. One that somebody has opened up for a group to write stays so."""
    file = home / "linkwright.db"
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"LINKWRIGHT_HOME: cannot make the folder {home}: {error.strerror}") from None
    with suppress(OSError):  # opening the database will say what is wrong
        if not file.exists():
            file.touch(0o600)
        elif not file.stat().st_mode & stat.S_IWGRP:
            file.chmod(file.stat().st_mode & stat.S_IRWXU)
    return file
