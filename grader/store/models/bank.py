"""The bank of generated grammars."""

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from grader.store.columns import Created, Id, mentions
from grader.store.models.base import Base, JsonObject


class BankGrammar(Base):
    """The columns from `tightest` to `words` are those of `generator.properties`."""

    __tablename__ = "bank_grammars"
    __table_args__ = (Index(None, "tightest", "states"),)

    id: Mapped[Id]
    key: Mapped[str] = mapped_column(unique=True)  # The digest of its canonical form.
    grammar: Mapped[str]
    tightest: Mapped[str]
    ll1: Mapped[bool] = mapped_column(index=True)
    ambiguous: Mapped[bool] = mapped_column(index=True)
    operator: Mapped[bool] = mapped_column(index=True)
    states: Mapped[int] = mapped_column(index=True)
    rules: Mapped[int] = mapped_column(index=True)
    nonterminals: Mapped[int] = mapped_column(index=True)
    terminals: Mapped[int] = mapped_column(index=True)
    right_side: Mapped[int]
    conflicts: Mapped[int] = mapped_column(index=True)
    shift_reduce: Mapped[int]
    reduce_reduce: Mapped[int]
    epsilon: Mapped[bool]
    left_recursion: Mapped[bool]
    right_recursion: Mapped[bool]
    infinite: Mapped[bool]
    multi_pass: Mapped[bool]
    words: Mapped[bool]
    evidence: Mapped[JsonObject]
    created_at: Mapped[Created]


class BankFill(Base):
    """A request for more grammars, and how far it has come."""

    __tablename__ = "bank_fills"

    id: Mapped[Id]
    request: Mapped[JsonObject]
    seed: Mapped[str]
    wanted: Mapped[int]
    added: Mapped[int] = mapped_column(default=0)
    status: Mapped[str] = mapped_column(default="running")  # Then done, failed or stopped.
    problem: Mapped[str | None]
    author_id: Mapped[str | None] = mentions("users")
    created_at: Mapped[Created]
