"""Indexes for the archive's queries, the shapes of designs, and a job's warm start."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    op.add_column("jobs", sa.Column("starts", sa.JSON))
    op.create_index("ix_designs_created_at_number", "designs", ["created_at", "number"])
    op.create_index("ix_designs_relative_rms_number", "designs", ["relative_rms", "number"])
    op.create_table(
        "shapes",
        sa.Column("number", SERIAL, primary_key=True),
        sa.Column("design", SERIAL, sa.ForeignKey("designs.number", ondelete="CASCADE"), nullable=False),
        sa.Column("closed", sa.Boolean, nullable=False),
        sa.Column("family", sa.Integer, nullable=False),
        sa.Column("likeness", sa.BigInteger, nullable=False),
        sa.Column("outline", sa.LargeBinary, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_shapes_design", "shapes", ["design"])
    op.create_index("ix_shapes_likeness_number", "shapes", ["likeness", "number"])
