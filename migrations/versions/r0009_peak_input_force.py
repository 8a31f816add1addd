"""One more figure to filter and sort by. No released design has it."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("designs", sa.Column("peak_input_force", sa.Double))
    op.create_index("ix_designs_peak_input_force_number", "designs", ["peak_input_force", "number"])
