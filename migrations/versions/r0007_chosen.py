"""Which of a job's values its user chose."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("chosen", sa.JSON(none_as_null=True)))
