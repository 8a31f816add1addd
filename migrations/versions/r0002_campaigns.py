"""Campaigns, and a job's place in one."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.create_table(
        "campaigns",
        sa.Column("number", SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("seed", sa.BigInteger, nullable=False),
        sa.Column("cells", sa.Integer, nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
        sa.Column("next_run", sa.Integer, nullable=False),
        sa.Column("idempotency_key", sa.Text, unique=True),
        sa.Column("request_digest", sa.Text),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "campaign_requests",
        sa.Column("campaign", SERIAL, sa.ForeignKey("campaigns.number", ondelete="CASCADE"), primary_key=True),
        sa.Column("request", sa.JSON, nullable=False),
    )
    with op.batch_alter_table("jobs", table_kwargs={"sqlite_autoincrement": True}) as jobs:
        jobs.add_column(sa.Column("campaign_id", sa.Text))
        jobs.add_column(sa.Column("run", sa.Integer))
        jobs.create_foreign_key("fk_jobs_campaign_id", "campaigns", ["campaign_id"], ["id"], ondelete="CASCADE")
    op.create_index("ix_jobs_campaign_id_run", "jobs", ["campaign_id", "run"], unique=True)
    op.create_index("ix_jobs_campaign_id_state", "jobs", ["campaign_id", "state"])
