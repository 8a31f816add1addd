"""Which solver made a job's checkpoints. A running job that has none recorded starts again."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("solver", sa.Text))
