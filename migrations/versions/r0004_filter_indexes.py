"""An index for each of the archive's filters."""

import logging

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

LENGTHS = ("ground", "crank", "coupler", "rocker", "offset", "arm")
ADD = "INSERT INTO job_trigrams (rowid, name) VALUES (new.number, new.name);"
REMOVE = "INSERT INTO job_trigrams (job_trigrams, rowid, name) VALUES ('delete', old.number, old.name);"


def upgrade() -> None:
    op.create_index("ix_jobs_method", "jobs", ["method"])
    op.create_index("ix_jobs_campaign_id_finished_at", "jobs", ["campaign_id", "finished_at"])
    for column in ("mechanism", "full_rotation", "min_transmission_angle_deg", *(f"{name}_length" for name in LENGTHS)):
        op.create_index(f"ix_designs_{column}", "designs", [column])
    if op.get_bind().dialect.name == "sqlite":
        _index_names_on_sqlite()
    else:
        _index_names_on_postgresql()


def _index_names_on_sqlite() -> None:
    options = "content=jobs, content_rowid=number, tokenize=trigram, columnsize=0"
    op.execute(f"CREATE VIRTUAL TABLE job_trigrams USING fts5(name, {options})")
    op.execute("INSERT INTO job_trigrams (job_trigrams) VALUES ('rebuild')")
    op.execute(f"CREATE TRIGGER job_trigrams_add AFTER INSERT ON jobs BEGIN {ADD} END")
    op.execute(f"CREATE TRIGGER job_trigrams_remove AFTER DELETE ON jobs BEGIN {REMOVE} END")
    op.execute(f"CREATE TRIGGER job_trigrams_change AFTER UPDATE OF name ON jobs BEGIN {REMOVE} {ADD} END")


def _index_names_on_postgresql() -> None:
    try:
        with op.get_bind().begin_nested():
            op.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            op.execute("CREATE INDEX job_trigrams ON jobs USING gin (name gin_trgm_ops) WITH (fastupdate = off)")
    except sa.exc.DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        logging.getLogger(__name__).warning("Filtering by name will be slower without pg_trgm: %s", cause)
