"""Throwaway databases for the benchmarks."""

import tempfile
from contextlib import contextmanager

from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.servers import postgres_server


@contextmanager
def settings_for(kind, migrated=True):
    with tempfile.TemporaryDirectory() as home:
        if kind == "sqlite":
            yield {"home": home}
            return
        with postgres_server(durable=True) as new_database:
            settings = {"home": home, "database_url": new_database()}
            if migrated:
                schema.migrate(Database(Settings(**settings)))
            yield settings
