"""A formula for people: in symbols, or with its numbers filled in."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

from markupsafe import Markup, escape

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Quantity
from pumpcheck.rulebook.nodes import Leaf, Measure, Node, operator
from pumpcheck.rulebook.series import Catalogue, Items
from pumpcheck.rulebook.values import show_words
from pumpcheck.solver.numeric import Values
from pumpcheck.units.showing import coherent_unit, show_number, show_unit, with_unit

# One more than results show, so that a pocket calculator gives back the result's last digit.
DIGITS = 5
FUNCTION_NAMES = {"log": "ln", "angle_with_tangent": "atan"}


class PlainNotation:
    """The marks that formulas are written with."""

    # A fraction on one line needs brackets where a stacked one does not.
    stacks = False

    def symbol(self, symbol: str) -> str:
        return symbol

    def number(self, digits: str, unit: str = "") -> str:
        return with_unit(digits, unit)

    def word(self, word: str) -> str:
        return word

    def sign(self, sign: str) -> str:
        return {",": ", ", "neg": "−"}.get(sign, f" {sign} ")

    def row(self, *parts: str) -> str:
        return "".join(parts)

    def bracket(self, inner: str, marks: str = "()") -> str:
        return f"{marks[0]}{inner}{marks[1]}"

    def fraction(self, above: str, below: str) -> str:
        return f"{above} / {below}"

    def power(self, base: str, exponent: str) -> str:
        return base + {"2": "²", "3": "³"}.get(exponent, f"^{exponent}")

    def root(self, inner: str) -> str:
        return f"√({inner})"


class MathMLNotation(PlainNotation):
    stacks = True

    def symbol(self, symbol: str) -> str:
        base, _, index = symbol.partition("_")
        if not index or len(base) > 5:
            return f"<mi>{escape(symbol)}</mi>"
        return f"<msub><mi>{escape(base)}</mi><mtext>{escape(index)}</mtext></msub>"

    def number(self, digits: str, unit: str = "") -> str:
        space = "" if unit == "deg" else "&#8239;"
        suffix = f'<mtext class="unit">{space}{escape(show_unit(unit))}</mtext>' if unit else ""
        return self.row(f"<mn>{escape(digits.replace('-', '−'))}</mn>", suffix)

    def word(self, word: str) -> str:
        return f"<mtext>{escape(word)}</mtext>"

    def sign(self, sign: str) -> str:
        if sign == "neg":
            return '<mo form="prefix">−</mo>'
        if sign.isalpha():
            return f"<mtext>&#160;{sign}&#160;</mtext>"
        return f'<mo form="infix">{escape(sign)}</mo>'

    def row(self, *parts: str) -> str:
        return f"<mrow>{''.join(parts)}</mrow>"

    def bracket(self, inner: str, marks: str = "()") -> str:
        opening, closing = (f'<mo stretchy="false">{mark}</mo>' for mark in marks)
        return self.row(opening, inner, closing)

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac>{self.row(above)}{self.row(below)}</mfrac>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup>{self.row(base)}{self.row(exponent)}</msup>"

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def finish(self, pieces: list[str]) -> Markup:
        """One element for each term, so that a long sum can break across lines."""
        return Markup("<wbr>".join(f'<math displaystyle="true">{it}</math>' for it in pieces))


class Tightness(IntEnum):
    """How tightly a piece binds. One that is looser than its place allows gets brackets."""

    CHOICE = 0
    SUM = 1
    PRODUCT = 2
    AMOUNT = 3  # a number with its unit, or a power
    ATOM = 4


Piece = tuple[str, Tightness]


@dataclass(frozen=True)
class Formula:
    text: str
    mathml: Markup


def formula(
    node: Node, quantities: Mapping[str, Quantity], values: Values | None = None
) -> Formula:
    """With `values`, numbers stand in place of symbols, in units that need no conversion."""
    mathml = MathMLNotation()
    text = "".join(_Writer(PlainNotation(), quantities, values).terms(node))
    return Formula(text, mathml.finish(_Writer(mathml, quantities, values).terms(node)))


def _as_sum(catalogue: Catalogue, items: Items) -> Node:
    terms = [
        nodes.multiply(nodes.number(count), Measure(word, (catalogue.at(word), catalogue.unit)))
        for word, count in items
    ]
    return nodes.add(*terms) if terms else nodes.number(0)


@dataclass(frozen=True)
class _Writer:
    marks: PlainNotation
    quantities: Mapping[str, Quantity]
    values: Values | None

    def at(self, node: Node, tightness: Tightness = Tightness.CHOICE) -> str:
        text, own = self.piece(node)
        return self.marks.bracket(text) if own < tightness else text

    def terms(self, node: Node) -> list[str]:
        if operator(node) != "Add":
            return [self.at(node)]
        first, *others = node.args
        pieces = [self.at(first, Tightness.SUM)]
        for term in others:
            subtracted = nodes.negated(term)
            sign, shown = ("+", term) if subtracted is None else ("−", subtracted)
            pieces.append(self.marks.sign(sign) + self.at(shown, Tightness.PRODUCT))
        return pieces

    def piece(self, node: Node) -> Piece:
        name, marks = operator(node), self.marks
        if not node.args:
            return self.leaf(node)
        if name == "Add":
            return marks.row(*self.terms(node)), Tightness.SUM
        if (positive := nodes.negated(node)) is not None:
            return marks.row(marks.sign("neg"), self.at(positive, Tightness.PRODUCT)), Tightness.SUM
        if name == "Mul" or nodes.inverted(node) is not None:
            return self.product(nodes.factors_of(node))
        if name == "Pow":
            return self.power(*node.args)
        if name in (*nodes.COMPARISONS, "and", "or"):
            sign = marks.sign(nodes.COMPARISONS.get(name, name))
            inner = Tightness.CHOICE if name == "and" else Tightness.SUM
            return marks.row(sign.join(self.at(it, inner) for it in node.args)), Tightness.CHOICE
        if name == "if":
            test, yes, no = map(self.at, node.args)
            return marks.row(yes, marks.sign("if"), test, marks.sign("else"), no), Tightness.CHOICE
        items = self.values.get(str(node.args[1])) if name == "lookup" and self.values else None
        if isinstance(items, tuple):
            return self.piece(_as_sum(node.args[0].content, items))
        if name in ("number", "measure"):
            return self.in_unit(name, *node.args)
        return self.function(name, list(node.args)), Tightness.ATOM

    def leaf(self, node: Node) -> Piece:
        if isinstance(node, Measure):
            value, unit = node.content
            coherent = unit if self.values is None else coherent_unit(unit.dimension)
            return self.amount(coherent.from_si(value), coherent.text, digits=9)
        if isinstance(node, Leaf) or node.is_Boolean:
            return self.marks.word(str(node)), Tightness.ATOM
        if node is nodes.PI:
            return self.marks.symbol("π"), Tightness.ATOM
        if node.is_Rational and node.q > 1:
            return self.marks.number(f"{node.p}/{node.q}"), Tightness.PRODUCT
        if nodes.is_number(node):
            return self.amount(float(node), "", digits=9)
        quantity = self.quantities.get(node.name)
        if quantity is None or self.values is None or node.name not in self.values:
            return self.marks.symbol(quantity.symbol if quantity else node.name), Tightness.ATOM
        if not quantity.is_numeric:
            return self.marks.word(show_words(self.values[node.name])), Tightness.ATOM
        unit = coherent_unit(quantity.unit.dimension)
        return self.amount(float(unit.from_si(self.values[node.name])), unit.text)

    def amount(self, value: float, unit: str, digits: int = DIGITS) -> Piece:
        text = self.marks.number(show_number(value, digits), unit)
        if value < 0:
            return text, Tightness.SUM
        return text, Tightness.AMOUNT if unit or "e" in show_number(value) else Tightness.ATOM

    def product(self, factors: tuple[Node, ...]) -> Piece:
        above = [factor for factor in factors if nodes.inverted(factor) is None] or [nodes.ONE]
        divisors = [it for it in map(nodes.inverted, factors) if it is not None]
        below = [factor for divisor in divisors for factor in nodes.factors_of(divisor)]
        if not below:
            return self.factors(above, Tightness.PRODUCT), Tightness.PRODUCT
        if self.marks.stacks:
            parts = (self.factors(side, Tightness.CHOICE) for side in (above, below))
            return self.marks.fraction(*parts), Tightness.PRODUCT
        divisor = self.factors(below, Tightness.AMOUNT)
        divisor = self.marks.bracket(divisor) if len(below) > 1 else divisor
        dividend = self.factors(above, Tightness.PRODUCT)
        return self.marks.fraction(dividend, divisor), Tightness.PRODUCT

    def factors(self, factors: list[Node], if_alone: Tightness) -> str:
        tightness = if_alone if len(factors) == 1 else Tightness.PRODUCT
        times = self.marks.sign("·" if self.values is None else "×")
        return self.marks.row(times.join(self.at(factor, tightness) for factor in factors))

    def power(self, base: Node, exponent: Node) -> Piece:
        if exponent == nodes.HALF:
            return self.marks.root(self.at(base)), Tightness.AMOUNT
        raised = self.at(exponent, Tightness.CHOICE if self.marks.stacks else Tightness.ATOM)
        return self.marks.power(self.at(base, Tightness.ATOM), raised), Tightness.AMOUNT

    def in_unit(self, name: str, inner: Node, unit: Node) -> Piece:
        """A value in the unit that an empirical formula was fitted in."""
        marks = self.marks
        if name == "number" and self.values is not None and inner.name in self.values:
            return self.amount(float(unit.content.from_si(self.values[inner.name])), "")
        label = marks.bracket(marks.word(show_unit(unit.label)), "[]")
        return marks.row(self.at(inner, Tightness.ATOM), label), Tightness.AMOUNT

    def function(self, name: str, arguments: list[Node]) -> str:
        marks = self.marks
        if name == "abs":
            return marks.bracket(self.at(arguments[0]), "||")
        if name in ("lookup", "apply"):
            name = str(arguments.pop(0))
        inner = marks.sign(",").join(map(self.at, arguments))
        return marks.row(marks.word(FUNCTION_NAMES.get(name, name)), marks.bracket(inner))
