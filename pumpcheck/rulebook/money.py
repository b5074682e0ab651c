"""The currency of a price. It is a label: nothing is ever converted."""

import re

from pumpcheck.rulebook.model import Quantity
from pumpcheck.units.registry import DIMENSIONLESS, Unit

# A code or a sign. Cents and pence are left out, as a cost in them would be a hundred times off.
CURRENCY = r"(?:[A-Z]{3}|[A-Z]{0,2}\$|[€£¥₹])"


def split_currency(quantity: Quantity, text: str) -> tuple[str, str]:
    """`0.15 EUR/kWh` or `€0.15` as its number and its currency. Other text stays whole."""
    _, _, per = quantity.money.partition("/")
    ending = rf"(?:\s*(?:/|per )\s*(?i:{per}))?" if per else ""
    number = r"(?P<number>[\d.,][\d.,\s±to]{0,40}?)"
    currency = rf"(?P<currency>{CURRENCY})"
    for pattern in (rf"{number}\s*{currency}", rf"{currency}\s*{number}"):
        match = re.fullmatch(pattern + ending, text.strip())
        if match and match["currency"].lower() != per.lower():
            return match["number"], match["currency"]
    return text, ""


def money_unit(money: str, currency: str) -> str:
    """ "currency/kWh" as "EUR/kWh". Empty if there is no currency."""
    return money.replace("currency", currency, 1) if currency else ""


def is_price_unit(text: str) -> bool:
    """A currency alone does not count, as any three capitals would pass for one."""
    return bool(re.fullmatch(rf"{CURRENCY}\s*/\s*(?i:kWh)", text.strip()))


def currency_unit(quantity: Quantity, text: str) -> Unit | None:
    """`EUR/kWh` as the unit of a column of prices. Its text is what names their currency."""
    _, currency = split_currency(quantity, f"1 {text}")
    return Unit(text.strip(), DIMENSIONLESS) if quantity.money and currency else None
