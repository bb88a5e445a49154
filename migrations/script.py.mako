## Never edit a released migration. What users stored must open, whole, after this one.
## On SQLite, rebuilding a table deletes the rows that refer to it: add and rename columns instead.
"""${message}"""

import sqlalchemy as sa
from alembic import op

revision = ${repr(up_revision)}
down_revision = ${repr(down_revision)}


def upgrade() -> None:
    ${upgrades if upgrades else "pass"}
