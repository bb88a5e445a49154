"""Runs the migrations on the connection that `grader.store.migrate` provides."""

from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator

from grader.store.models.base import Base


def _render(kind: str, item: Any, _: Any) -> str | Literal[False]:
    """A migration names plain types, so that it never changes with our own."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl_instance!r}"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    render_as_batch=True,
    render_item=_render,
)
with context.begin_transaction():
    context.run_migrations()
