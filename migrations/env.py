"""Alembic's entry point. `linkwright migrate` hands it a connection that is already in a transaction."""

from alembic import context

from service.store.tables import TRIGRAMS, metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
    include_name=lambda name, *_: not (name or "").startswith(TRIGRAMS),
)
context.run_migrations()
