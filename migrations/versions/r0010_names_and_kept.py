"""Kept designs, and jobs' names in the form in which they are searched. `migrate` then fills those in."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")
ADD = "INSERT INTO job_trigrams (rowid, folded_name) VALUES (new.number, new.folded_name);"
REMOVE = "INSERT INTO job_trigrams (job_trigrams, rowid, folded_name) VALUES ('delete', old.number, old.folded_name);"


def upgrade() -> None:
    op.create_table(
        "kept",
        sa.Column("number", SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("source_id", sa.Text, index=True),
        sa.Column("folded_text", sa.Text, nullable=False),
        sa.Column("document", sa.JSON, nullable=False),
        sqlite_autoincrement=True,
    )
    op.add_column("jobs", sa.Column("folded_name", sa.Text))
    if op.get_bind().dialect.name == "sqlite":
        _index_folded_names_on_sqlite()
    elif op.get_bind().scalar(sa.text("SELECT to_regclass('job_trigrams')")):  # it has pg_trgm
        op.execute("DROP INDEX job_trigrams")
        op.execute("CREATE INDEX job_trigrams ON jobs USING gin (folded_name gin_trgm_ops) WITH (fastupdate = off)")


def _index_folded_names_on_sqlite() -> None:
    op.execute("DROP TABLE job_trigrams")
    options = "content=jobs, content_rowid=number, tokenize=trigram, columnsize=0"
    op.execute(f"CREATE VIRTUAL TABLE job_trigrams USING fts5(folded_name, {options})")
    op.execute("INSERT INTO job_trigrams (job_trigrams) VALUES ('rebuild')")
    triggers = {"add": ("INSERT", ADD), "remove": ("DELETE", REMOVE), "change": ("UPDATE OF folded_name", REMOVE + ADD)}
    for name, (event, statements) in triggers.items():
        op.execute(f"DROP TRIGGER job_trigrams_{name}")
        op.execute(f"CREATE TRIGGER job_trigrams_{name} AFTER {event} ON jobs BEGIN {statements} END")
