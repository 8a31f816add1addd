"""The schema as the code sees it. Alembic builds it, and a test holds the two together."""

from datetime import UTC, datetime

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
)

from linkwright.models.archive import FIGURES
from linkwright.models.design import LENGTHS

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

Serial = BigInteger().with_variant(Integer, "sqlite")


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite forgets the zone, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def _job_key(primary: bool = True) -> Column[int]:
    return Column("job", Serial, ForeignKey("jobs.number", ondelete="CASCADE"), primary_key=primary, nullable=False)


campaigns = Table(
    "campaigns",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text),
    Column("state", Text, nullable=False),  # as a job's, but never queued
    Column("seed", BigInteger, nullable=False),
    Column("cells", Integer, nullable=False),
    Column("total", Integer, nullable=False),
    Column("next_run", Integer, nullable=False),  # every run before it has a job
    Column("idempotency_key", Text, unique=True),
    Column("request_digest", Text),
    Column("created_at", Moment, nullable=False),
    Column("finished_at", Moment),
    sqlite_autoincrement=True,
)

# Apart from its campaign, whose row is rewritten with every run.
campaign_requests = Table(
    "campaign_requests",
    metadata,
    Column("campaign", Serial, ForeignKey("campaigns.number", ondelete="CASCADE"), primary_key=True),
    Column("request", JSON, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("name", Text),
    Column("state", Text, nullable=False),
    Column("request", JSON, nullable=False),
    Column("release", Text, nullable=False),
    Column("task", Text, nullable=False),
    Column("method", Text, nullable=False),
    Column("seed", BigInteger, nullable=False),
    Column("idempotency_key", Text, unique=True),
    Column("request_digest", Text),  # of the request as it was sent with that key
    Column("referee", JSON(none_as_null=True)),  # while the job is open
    Column("fraction", Double, nullable=False),
    Column("evaluations", BigInteger, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("best", Double),
    Column("failure_code", Text),
    Column("failure_message", Text),
    Column("created_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("campaign_id", Text, ForeignKey("campaigns.id", ondelete="CASCADE")),
    Column("run", Integer),  # its number in the campaign
    Column("starts", JSON(none_as_null=True)),  # the designs of its warm start, fitted onto its problem
    Column("solver", Text),  # the fingerprint of the search that made its checkpoints
    Column("advice", JSON(none_as_null=True)),  # its notes, if it has any
    Column("chosen", JSON(none_as_null=True)),  # the paths of the fields that its request was given
    Column("folded_name", Text),  # as it is searched
    Index(None, "task"),
    Index(None, "state", "number"),
    Index(None, "method"),
    Index(None, "campaign_id", "finished_at"),
    Index(None, "campaign_id", "run", unique=True),
    Index(None, "campaign_id", "state"),
    sqlite_autoincrement=True,
)

# The trigrams of `folded_name`: on SQLite this FTS5 table, which triggers on `jobs` keep, and on PostgreSQL an index.
TRIGRAMS = "job_trigrams"

job_tags = Table(
    "job_tags",
    metadata,
    _job_key(),
    Column("tag", Text, primary_key=True),
    Index(None, "tag", "job"),
)

designs = Table(
    "designs",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    _job_key(primary=False),
    Column("rank", Integer, nullable=False),
    Column("mechanism", Text, nullable=False),
    *(Column(f"{name}_length", Double) for name in LENGTHS),
    *(Column(f"{pivot}_pivot_{axis}", Double) for pivot in ("crank", "output") for axis in "xy"),
    Column("metric", Double, nullable=False),
    Column("relative_rms", Double, nullable=False),
    Column("max_error", Double, nullable=False),
    Column("full_rotation", Boolean, nullable=False),
    Column("min_transmission_angle_deg", Double, nullable=False),
    Column("document", JSON, nullable=False),
    Column("created_at", Moment, nullable=False),
    *(Column(name, Double) for name in FIGURES),
    Index(None, "job", "rank", unique=True),
    Index(None, "created_at", "number"),
    *(Index(None, name, "number") for name in ("relative_rms", *FIGURES)),
    *(Index(None, name) for name in ("mechanism", "full_rotation", "min_transmission_angle_deg")),
    *(Index(None, f"{name}_length") for name in LENGTHS),
    sqlite_autoincrement=True,
)

# Outlines, for the search of the archive. `shapes.py` says which.
shapes = Table(
    "shapes",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("design", Serial, ForeignKey("designs.number", ondelete="CASCADE"), nullable=False, index=True),
    Column("closed", Boolean, nullable=False),
    Column("family", Integer, nullable=False),
    Column("likeness", BigInteger, nullable=False),
    Column("outline", LargeBinary, nullable=False),
    Index(None, "likeness", "number"),
    sqlite_autoincrement=True,
)

kept = Table(
    "kept",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("source_id", Text, index=True),
    Column("folded_text", Text, nullable=False),  # its name and its note, as they are searched
    Column("document", JSON, nullable=False),
    sqlite_autoincrement=True,
)

history = Table(
    "history",
    metadata,
    _job_key(),
    Column("island", Integer, primary_key=True),
    Column("generation", BigInteger, primary_key=True),
    Column("evaluations", BigInteger, nullable=False),
    Column("best", Double),
    Column("mean", Double),
    Column("feasible_share", Double, nullable=False),
    Column("migrants_in", Integer, nullable=False),
    sqlite_with_rowid=False,
)

# The last few epochs of each open job.
epochs = Table(
    "epochs",
    metadata,
    _job_key(),
    Column("number", BigInteger, primary_key=True),
    Column("island", Integer, primary_key=True),
    Column("state", Text, nullable=False),  # due, running or done
    Column("attempts", Integer, nullable=False),
    Column("due_since", Double, nullable=False),
    Column("deadline", Double, nullable=False),  # when its lease ends, or when its task was sent
    Column("error", Text),  # what ended its last attempt
    Column("report", LargeBinary),
    Column("checkpoint", LargeBinary),
    Index(None, "state", "deadline"),
)
