"""Names in the form in which they are searched, which is the same on every database and in every locale."""

import re
import unicodedata

from sqlalchemy import Connection, bindparam, select

from service.store.tables import jobs

_IGNORED = re.compile("[\\s\u0300-\u036f\u00ad\u200b-\u200f\u2060\ufeff]")  # spaces, accents and what cannot be seen


def folded(text: str) -> str:
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return _IGNORED.sub("", plain).replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")


def add_missing_names(connection: Connection) -> None:
    """For jobs that a release stored without them."""
    lacking = select(*jobs.c["number", "name"]).where(jobs.c.name.is_not(None), jobs.c.folded_name.is_(None))
    update, after = jobs.update().where(jobs.c.number == bindparam("job")), 0
    while rows := connection.execute(lacking.where(jobs.c.number > after).order_by(jobs.c.number).limit(1000)).all():
        connection.execute(update, [{"job": number, "folded_name": folded(name)} for number, name in rows])
        after = rows[-1].number
