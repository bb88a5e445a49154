"""Gathers statements into states. An answer may list one state several times, as it meets it."""

from dataclasses import dataclass, field

from grader.engine import limits
from grader.engine.errors import InputError, LimitError
from grader.engine.grammar import EPSILON
from grader.engine.items import Item
from grader.notation.answers import ItemsAnswer, ItemSet
from grader.notation.items.item import Stated, over_epsilon
from grader.notation.items.moves import Heading, Move
from grader.notation.items.statements import Successor
from grader.notation.lexicon import Lexicon, at, excerpt


@dataclass
class _Listing:
    """The items under one heading."""

    name: str | None
    line: int | None
    entered_by: list[tuple[str, str]] = field(default_factory=list)
    items: list[Stated] = field(default_factory=list)
    moves: list[tuple[str, str, int | None]] = field(default_factory=list)


class Gatherer:
    def __init__(self, lexicon: Lexicon, lookaheads: bool) -> None:
        self.lexicon, self.wants_lookaheads = lexicon, lookaheads
        self._listings: list[_Listing] = []
        self._moves: list[tuple[str, str, str, int | None]] = []
        self._pending: Heading | None = None  # A transition that may turn out to be a heading.
        self._headed = False
        self._last_line = 0

    @property
    def begun(self) -> bool:
        return bool(self._listings)

    @property
    def has_items(self) -> bool:
        return any(listing.items for listing in self._listings)

    @property
    def state(self) -> str | None:
        return self._listings[-1].name if self._listings else None

    def _open(self, name: str | None, line: int | None) -> _Listing:
        if len(self._listings) >= limits.MAX_ROWS:
            raise LimitError(f"The answer has more than {limits.MAX_ROWS:,} states, the limit.")
        self._listings.append(_Listing(name, line))
        return self._listings[-1]

    def add(self, statement: Stated | Successor | Heading | Move, line: int | None) -> None:
        if isinstance(statement, Stated):
            self._item(statement, line)
        elif isinstance(statement, Heading):
            self._heading(statement, line)
        elif isinstance(statement, Successor):
            self._successor(statement.name, line)
        elif statement.source is not None:
            self._moves.append((statement.source, statement.symbol, statement.target, line))
        elif self._listings:
            self._listings[-1].moves.append((statement.symbol, statement.target, line))
        else:
            raise InputError("This transition stands before any state. Write goto(I0, a) = I3.")

    def _item(self, stated: Stated, line: int | None) -> None:
        if self._pending:
            (source, symbol), *_ = self._pending.entered_by
            item = stated.item
            if source != self.state or item.production.right[item.dot - 1 : item.dot] == (symbol,):
                self._open(self._pending.names[-1], line)
            self._pending = None
        parted = line is not None and line > self._last_line + 1 and not self._headed
        if not self._listings or (parted and self._listings[-1].items):
            self._open(None, line)
        self._listings[-1].items.append(stated)
        self._last_line = line or 0

    def _successor(self, target: str, line: int | None) -> None:
        listing = self._listings[-1]
        item, _, past_epsilon = listing.items[-1]
        symbol = EPSILON if past_epsilon is False else item.next_symbol
        if symbol is None:
            self.lexicon.warn(f"{item} is complete, so the state beside it was not read.")
        else:
            listing.moves.append((symbol, target, line))

    def _heading(self, heading: Heading, line: int | None) -> None:
        names, entered_by, opens, goes_on = heading
        last = self._listings[-1] if self._listings else None
        name = names[-1] if names else None
        pending, self._pending = self._pending, None
        if not names and not entered_by:
            # A brace alone opens a state only in an answer that names none.
            self._pending = pending
            if not self._headed and not goes_on and (last is None or last.items):
                self._open(None, line)
            return
        self._headed = True
        if last and (
            goes_on
            or (
                not last.items
                and not last.moves
                and (None in (name, last.name))
                and not (entered_by and last.entered_by)
            )
        ):
            last.name = name or last.name
        elif name is not None and entered_by and not opens:
            self._moves += [(source, symbol, name, line) for source, symbol in entered_by]
            self._pending = heading
            return
        elif last and name is not None and name == last.name and not entered_by:
            return
        else:
            last = self._open(name, line)
        last.entered_by += entered_by

    def answer(self) -> ItemsAnswer:
        listings = [entry for entry in self._listings if entry.name is not None or entry.items]
        shifted = self._shifts_epsilon(listings)
        contents = [self._items(listing, shifted) for listing in listings]
        self._name_the_rest(listings, contents)
        states: dict[str, ItemSet] = {}
        moves = self._moves
        for listing, items in zip(listings, contents, strict=True):
            name = listing.name or ""
            self._merge(states.setdefault(name, ItemSet({})).items, items, listing)
            moves += [(name, *move) for move in listing.moves]
            moves += [(source, on, name, listing.line) for source, on in listing.entered_by]
        if unlisted := dict.fromkeys(move[0] for move in moves if move[0] not in states):
            names = excerpt(", ".join(unlisted))
            self.lexicon.warn(f"Transitions from states that have no items were not read: {names}")
        for source, symbol, target, line in (move for move in moves if move[0] in states):
            if (other := states[source].transitions.setdefault(symbol, target)) != target:
                with at(line=line, row=source):
                    raise InputError(
                        f"On {symbol}, state {source} leads both to {other} and to {target}. "
                        "Keep one."
                    )
        return ItemsAnswer(states)

    def _shifts_epsilon(self, listings: list[_Listing]) -> bool:
        """Whether some state is only what moving dots over ε gives."""
        return any(
            listing.items and all(stated.past_epsilon for stated in listing.items)
            for listing in listings
        )

    def _items(self, listing: _Listing, shifted: bool) -> dict[Item, frozenset[str]]:
        items: dict[Item, frozenset[str]] = {}
        for item, lookaheads, past_epsilon in listing.items:
            if shifted and past_epsilon is not None:
                item = over_epsilon(item, past_epsilon)
            if lookaheads and not self.wants_lookaheads:
                self.lexicon.warn("LR(0) items have no lookaheads, so those given were not read.")
                lookaheads = frozenset()
            items[item] = items[item] | lookaheads if item in items else lookaheads
        return items

    def _name_the_rest(
        self, listings: list[_Listing], contents: list[dict[Item, frozenset[str]]]
    ) -> None:
        """A goto's result takes the name of the same items, and any other a free number."""
        if all(listing.name is not None for listing in listings):
            return
        known = {
            frozenset(items.items()): listing.name
            for listing, items in zip(listings, contents, strict=True)
            if listing.name is not None
        }
        taken = {listing.name for listing in listings}
        free = (str(n) for n in range(2 * len(listings)) if str(n) not in taken)
        for listing, items in zip(listings, contents, strict=True):
            key = frozenset(items.items())
            if listing.name is None and listing.entered_by and key in known:
                listing.name = known[key]
            elif listing.name is None:
                listing.name = known[key] = next(free)
                self.lexicon.warn("The states without names were numbered in their order, from 0.")

    def _merge(
        self,
        state: dict[Item, frozenset[str]],
        items: dict[Item, frozenset[str]],
        listing: _Listing,
    ) -> None:
        """A state that is met again may be listed in part, but not differently."""
        if not (items.items() <= state.items() or state.items() <= items.items()):
            with at(line=listing.line, row=listing.name):
                raise InputError(
                    f"Two different sets of items are called {listing.name}. Give each state its "
                    "own name."
                )
        state.update(items)
