"""Jobs, their tags, epochs, histories and designs."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")
MOMENT = sa.DateTime(timezone=True)


def _job_key(primary: bool = True) -> sa.Column[int]:
    key = sa.ForeignKey("jobs.number", ondelete="CASCADE")
    return sa.Column("job", SERIAL, key, primary_key=primary, nullable=False)


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("number", SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("release", sa.Text, nullable=False),
        sa.Column("task", sa.Text, nullable=False),
        sa.Column("method", sa.Text, nullable=False),
        sa.Column("seed", sa.BigInteger, nullable=False),
        sa.Column("idempotency_key", sa.Text, unique=True),
        sa.Column("request_digest", sa.Text),
        sa.Column("referee", sa.JSON),
        sa.Column("fraction", sa.Double, nullable=False),
        sa.Column("evaluations", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("best", sa.Double),
        sa.Column("failure_code", sa.Text),
        sa.Column("failure_message", sa.Text),
        sa.Column("created_at", MOMENT, nullable=False),
        sa.Column("started_at", MOMENT),
        sa.Column("finished_at", MOMENT),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_jobs_state_number", "jobs", ["state", "number"])

    op.create_table("job_tags", _job_key(), sa.Column("tag", sa.Text, primary_key=True))
    op.create_index("ix_job_tags_tag_job", "job_tags", ["tag", "job"])

    op.create_table(
        "designs",
        sa.Column("number", SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        _job_key(primary=False),
        sa.Column("rank", sa.Integer, nullable=False),
        sa.Column("mechanism", sa.Text, nullable=False),
        *(sa.Column(f"{name}_length", sa.Double) for name in ("ground", "crank", "coupler", "rocker", "offset", "arm")),
        *(sa.Column(f"{pivot}_pivot_{axis}", sa.Double) for pivot in ("crank", "output") for axis in "xy"),
        sa.Column("metric", sa.Double, nullable=False),
        sa.Column("relative_rms", sa.Double, nullable=False),
        sa.Column("max_error", sa.Double, nullable=False),
        sa.Column("full_rotation", sa.Boolean, nullable=False),
        sa.Column("min_transmission_angle_deg", sa.Double, nullable=False),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("created_at", MOMENT, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_designs_job_rank", "designs", ["job", "rank"], unique=True)

    op.create_table(
        "history",
        _job_key(),
        sa.Column("island", sa.Integer, primary_key=True),
        sa.Column("generation", sa.BigInteger, primary_key=True),
        sa.Column("evaluations", sa.BigInteger, nullable=False),
        sa.Column("best", sa.Double),
        sa.Column("mean", sa.Double),
        sa.Column("feasible_share", sa.Double, nullable=False),
        sa.Column("migrants_in", sa.Integer, nullable=False),
        sqlite_with_rowid=False,
    )

    op.create_table(
        "epochs",
        _job_key(),
        sa.Column("number", sa.BigInteger, primary_key=True),
        sa.Column("island", sa.Integer, primary_key=True),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_since", sa.Double, nullable=False),
        sa.Column("deadline", sa.Double, nullable=False),
        sa.Column("error", sa.Text),
        sa.Column("report", sa.LargeBinary),
        sa.Column("checkpoint", sa.LargeBinary),
    )
    op.create_index("ix_epochs_state_deadline", "epochs", ["state", "deadline"])
