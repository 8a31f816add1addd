"""Recognises a submission that a client has sent again with the same `Idempotency-Key`."""

import hashlib

from pydantic import BaseModel
from sqlalchemy import Table, select

from service.store.conflicts import ConflictError
from service.store.database import Database


class Idempotency:
    """A request's key and digest, for the table of jobs or of campaigns. Without a key, every request is new."""

    def __init__(self, database: Database, table: Table, request: BaseModel, key: str | None) -> None:
        self._database, self._table, self._key = database, table, key or None
        self._digest = hashlib.sha256(request.model_dump_json().encode()).hexdigest() if key else None

    @property
    def columns(self) -> dict[str, str | None]:
        """What to store with the submission, so that a repeat of it is recognised."""
        return {"idempotency_key": self._key, "request_digest": self._digest}

    def earlier_id(self) -> str | None:
        """The id of what was submitted with this key before. Raises `ConflictError` if its request was another."""
        if self._key is None:
            return None
        query = select(*self._table.c["id", "request_digest"]).where(self._table.c.idempotency_key == self._key)
        with self._database.reading() as connection:
            earlier = connection.execute(query).first()
        if earlier and earlier.request_digest != self._digest:
            raise ConflictError(f"Idempotency-Key: it belongs to {earlier.id}, whose request differs") from None
        return str(earlier.id) if earlier else None
