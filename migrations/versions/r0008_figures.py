"""The figures that designs are filtered and sorted by. `migrate` then fills them in from the stored documents."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for name in ("size", "material", "sensitivity", "swept_width", "swept_height"):
        op.add_column("designs", sa.Column(name, sa.Double))
        op.create_index(f"ix_designs_{name}_number", "designs", [name, "number"])
