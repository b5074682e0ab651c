"""Where each line of the notes belongs. An unplaced line is a small cost, a wrong one a fault."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pumpcheck.inputs.case_file import as_text
from pumpcheck.inputs.given import read_given
from pumpcheck.inputs.notes.lines import NoteLine
from pumpcheck.inputs.notes.values import Figure, figure_of, pieces_of, starts_with_number
from pumpcheck.rulebook.matcher import Match, best_of, matches, offered
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import (
    by_its_word,
    has_words,
    normalise,
    split_header,
    why_out_of_scope,
)
from pumpcheck.rulebook.wording import Phrase, Vocabulary, plain_words
from pumpcheck.support.errors import Place, UnreadableError
from pumpcheck.units.registry import parse_unit

STANDARD_WITHIN = 0.005
BEARING_WORDS = {"temperature", "pressure", "head", "loss", "level", "lift"}
ONLY_ONE = "No other line of the notes gives this quantity."
# Of two lines for one quantity, that with one of these words is the duty, or is not.
PREFERRED, PASSED_OVER = {"rated", "duty", "total"}, {"min", "max", "required", "normal", "design"}


@dataclass(frozen=True)
class Placed:
    line: NoteLine
    name: str
    value: object
    remark: str = ""  # what was assumed
    rank: int = 0
    stands_in_for: str | None = None


@dataclass(frozen=True)
class Unplaced:
    line: NoteLine
    meanings: tuple[str, ...] = ()  # the likely ones


Outcome = Placed | Unplaced | NoteLine  # the last for a line that only describes the pump


@dataclass
class Placing:
    placed: dict[str, Placed] = field(default_factory=dict)  # by quantity
    info: list[NoteLine] = field(default_factory=list)
    unplaced: list[Unplaced] = field(default_factory=list)


def place(lines: Sequence[NoteLine], book: Rulebook) -> Placing:
    vocabulary, placing = Vocabulary.of(book), Placing()
    words = [vocabulary.words(line.title) for line in lines]
    rivals: dict[frozenset[str], list[Placed]] = {}
    for position, line in enumerate(lines):
        for outcome in _outcomes(line, book, words[:position] + words[position + 1 :]):
            if isinstance(outcome, Placed):
                rivals.setdefault(book.twins[outcome.name], []).append(outcome)
            elif isinstance(outcome, Unplaced):
                placing.unplaced.append(outcome)
            else:
                placing.info.append(outcome)
    for claims in rivals.values():
        _settle(claims, placing, book)
    for name, it in list(placing.placed.items()):
        if it.stands_in_for and book.twins[it.stands_in_for] not in rivals:
            placing.placed[it.stands_in_for] = replace(
                placing.placed.pop(name), name=it.stands_in_for
            )
    return placing


def _outcomes(line: NoteLine, book: Rulebook, others: list[Phrase]) -> list[Outcome]:
    """A line of several statements is taken apart only if that leaves none of them in doubt."""
    whole = _Line(line, book, others).outcome()
    pieces = pieces_of(line.value)
    has_figure = any(figure_of("", piece).unit for piece in pieces)
    is_figure = isinstance(whole, Placed) and book.quantities[whole.name].is_numeric
    if len(pieces) < 2 or not has_figure or is_figure or isinstance(whole, NoteLine):
        return [whole]
    parts = [_Line(replace(line, value=piece), book, others).outcome() for piece in pieces]
    vocabulary = Vocabulary.of(book)
    remarks = [it for it in parts if not isinstance(it, Placed)]
    placed = [replace(it, line=line) for it in parts if isinstance(it, Placed)]
    is_plain = all(
        _is_remark(it if isinstance(it, NoteLine) else it.line, vocabulary) for it in remarks
    )
    if not is_plain or len({it.name for it in placed}) < max(1, len(placed)):
        return [whole]
    return [*placed, *([line] if remarks else [])]


def _is_remark(piece: NoteLine, vocabulary: Vocabulary) -> bool:
    """Words such as "2 pole TEFC", which change the meaning of nothing beside them."""
    words = vocabulary.words(re.sub(r"\d+", " ", as_text(piece.value)))
    described = [it for it in vocabulary.descriptive if it <= words]
    return bool(words) and not words.difference(*described, vocabulary.neutral)


def _settle(claims: list[Placed], placing: Placing, book: Rulebook) -> None:
    """Of several lines for one quantity, one is placed only if it plainly is the one."""
    best, *others = sorted(claims, key=lambda it: -it.rank)
    is_text = book.quantities[best.name].is_identity
    differing = [it for it in others if (it.name, it.value) != (best.name, best.value)]
    is_tie = bool(differing) and differing[0].rank == best.rank
    has_rival = bool(differing) or any(best.name in it.meanings for it in placing.unplaced)
    if not is_text and (is_tie or (best.remark == ONLY_ONE and has_rival)):
        placing.unplaced += [Unplaced(it.line, (it.name,)) for it in claims]
        return
    placing.placed[best.name] = best
    for other in others:
        if is_text or other not in differing:
            placing.info.append(other.line)
        else:
            placing.unplaced.append(Unplaced(other.line, (other.name,)))


def meanings_of(line: NoteLine, book: Rulebook) -> dict[str, str]:
    """The likely meanings of an unplaced line, each with the value as a case would have it."""
    reading = _Line(line, book, [])
    return {it.name: as_text(reading.value_for(it)) for it in offered(reading.found)}


class _Line:
    def __init__(self, line: NoteLine, book: Rulebook, others: list[Phrase]) -> None:
        self.line, self.book, self.others = line, book, others
        self.vocabulary = Vocabulary.of(book)
        self.figure = figure_of(line.label, line.value, line.heading)
        self.found = list(self._readable_matches())

    def _readable_matches(self) -> Iterator[Match]:
        """As a figure, and else as a word, a name or a class."""
        heading, figure = self.line.heading, self.figure
        if figure.number:
            for match in matches(self.book, figure.label, heading, figure.unit):
                if match.quantity.is_numeric and self.value_for(match.quantity) is not None:
                    yield match
        for match in matches(self.book, self.line.label, heading):
            quantity = by_its_word(self.book, match.quantity, self.line.value)
            is_measure = figure.unit not in (None, "%") and quantity.type != "choice"
            is_measure |= isinstance(self.line.value, float) and bool(quantity.choices)
            if not quantity.is_numeric and not is_measure and self.value_for(quantity) is not None:
                yield replace(match, quantity=quantity)

    def value_for(self, quantity: Quantity) -> object:
        """As a case would have it, or None if this quantity cannot take the value."""
        options = _numbers(self.figure, quantity) if quantity.is_numeric else self._words(quantity)
        for value in options:
            try:
                read_given(quantity, value, Place(), None)
            except UnreadableError:
                continue
            return value
        return None

    def _words(self, quantity: Quantity) -> Iterator[object]:
        """A choice may stand among other words, as in "screened river water"."""
        value = self.line.value
        if isinstance(value, bool | list):
            yield from [value] if quantity.type in ("flag", "choice", "list") else []
            return
        key = normalise(str(value))
        held = [it for it in quantity.choices if len(it) > 2 and has_words(key, it)]
        if held and key not in quantity.choices and quantity.type != "list":
            longest = max(held, key=len)
            spare = set(plain_words(key)) - set(plain_words(longest))
            specs = self.book.meanings.get(quantity.name, ())
            allowed = {word for spec in specs for word in spec.value_may_have}
            is_one = (
                len({quantity.choices[it] for it in held if it not in longest or it == longest})
                == 1
            )
            if is_one and (quantity.type == "choice" or spare <= allowed):
                yield quantity.choices[longest]
        yield str(value)

    def outcome(self) -> Outcome:
        if why_out_of_scope(self.line.title, self.book.out_of_scope):
            return Unplaced(self.line)
        possible = [it for it in self.found if self._may_be_assumed(it)]
        possible.sort(key=lambda it: (not it.is_whole, -it.score))
        best = best_of(possible)
        best = [it for it in best if it.certainty == "if_standard"] or best
        if best and best[0].certainty == "if_alone" and self._only_describes():
            return self.line
        if len(best) == 1 and best[0].certainty != "likely":
            return self._placed(best[0])
        if self._only_describes():
            return self.line
        return Unplaced(self.line, tuple(it.name for it in offered(self.found)))

    def _placed(self, match: Match) -> Placed:
        spare = match.spare_words
        unknown = spare - self.vocabulary.known
        rank = bool(spare & PREFERRED) - bool(spare & PASSED_OVER) - 2 * bool(unknown)
        is_sure = match.certainty == "sure"
        remarks = {"sure": "", "if_alone": ONLY_ONE}
        return Placed(
            line=self.line,
            name=match.quantity.name,
            value=self.value_for(match.quantity),
            remark=remarks.get(match.certainty, match.spec.assumption),
            rank=rank if is_sure else rank - 5,
            stands_in_for=match.spec.stands_in_for,
        )

    def _may_be_assumed(self, match: Match) -> bool:
        if match.certainty == "if_standard":
            return self._is_standard_size(match)
        if match.certainty != "assumed":
            return True
        needs, doubts = match.spec.only_beside, match.spec.unless_beside
        return (not needs or self._is_beside(needs)) and not self._is_beside(doubts)

    def _is_beside(self, phrases: list[str]) -> bool:
        return any(it <= other for it in self.vocabulary.phrases(phrases) for other in self.others)

    def _is_standard_size(self, match: Match) -> bool:
        """In the unit of the table, or in one that goes by the same sizes, as PS and hp do."""
        given = read_given(match.quantity, self.value_for(match.quantity), Place(), None)
        if given.unit is None or not isinstance(given.value, float):
            return False
        typed = given.unit.from_si(given.value)
        for table in (self.book.tables[name] for name in match.spec.standard_sizes):
            unit = parse_unit(split_header(table.columns[0])[1] or "")
            sizes = [row[0] for row in table.rows if isinstance(row[0], float | int)]
            is_listed = any(math.isclose(it, typed, rel_tol=STANDARD_WITHIN) for it in sizes)
            if is_listed and math.isclose(given.unit.factor, unit.factor, rel_tol=0.02):
                return True
        return False

    def _only_describes(self) -> bool:
        vocabulary, line = self.vocabulary, self.line
        own, words = vocabulary.words(line.label), vocabulary.words(line.title)
        whole = [it for it in self.found if it.is_whole and it.certainty != "if_alone"]
        if any(it.quantity.is_numeric for it in whole):
            return False
        bears = not own.isdisjoint(BEARING_WORDS)
        said = own | vocabulary.words(as_text(line.value)) - {"liquid", "level", "closed"}
        has_figure = any(letter.isdigit() for letter in as_text(line.value))
        if any(it <= words for it in vocabulary.descriptive):
            tells_more = not said.isdisjoint({"abovepump", "belowpump", "flooded", "lift"})
            is_measure = bears and self.figure.unit and "ambient" not in words
            return not is_measure and not (has_figure and tells_more)
        if self.figure.unit or starts_with_number(as_text(line.value)):
            return False
        is_telling = line.value is not False and any(it <= said for it in vocabulary.telling)
        return not is_telling and not (has_figure and (bears or self._has_numeric_meaning()))

    def _has_numeric_meaning(self) -> bool:
        found = matches(self.book, self.line.label, self.line.heading)
        return any(it.is_whole and it.quantity.is_numeric for it in found)


def _numbers(figure: Figure, quantity: Quantity) -> Iterator[object]:
    is_range = " to " in figure.number
    if not figure.number or (is_range and quantity.headline):  # a pump's range is not its duty
        return
    if figure.unit or is_range or not figure.number.isdigit():
        yield figure.text
    else:
        yield int(figure.number)
    if not figure.unit and quantity.shown_in.text in ("%", "rpm"):  # they have no usual rival
        yield f"{figure.number} {quantity.shown_in.text}"
