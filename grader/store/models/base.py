"""What all models share."""

from datetime import datetime
from typing import Any, ClassVar

from sqlalchemy import Double, MetaData, Text
from sqlalchemy.orm import DeclarativeBase

from grader.store.columns import Document, Instant

JsonObject = dict[str, Any]
JsonList = list[Any]


class Base(DeclarativeBase):
    # Named constraints can be dropped by a later migration, on SQLite too.
    metadata = MetaData(
        naming_convention={
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "pk": "pk_%(table_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        datetime: Instant,
        JsonObject: Document,
        JsonList: Document,
    }
