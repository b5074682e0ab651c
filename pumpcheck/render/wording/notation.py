"""The marks that formulas are written with, as plain text and as MathML."""

from markupsafe import Markup, escape

from pumpcheck.units.showing import show_unit, with_unit


class PlainNotation:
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
