"""A job's notes, and an index for the archive's filter by task."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("advice", sa.JSON(none_as_null=True)))
    op.create_index("ix_jobs_task", "jobs", ["task"])
