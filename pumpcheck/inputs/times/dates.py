"""Dates as they are typed. A log has few different ones, so each is read by itself."""

import re
from collections.abc import Collection
from datetime import date

from pumpcheck.support.errors import UnreadableError, quoted

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"
# How the months begin in English, German, Dutch, French, Spanish, Portuguese and Italian.
MONTHS = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|out|ott",
    "nov",
    "dec|dez|déc|dic",
)
_MONTH = f"(?:{'|'.join(MONTHS)})[a-zäéû]*"
_DAY, _YEAR = "[0-9]{1,2}(?:st|nd|rd|th)?", "(?:[0-9]{4}|[0-9]{2})"
ANY_DATE = "|".join(
    (
        "[0-9]{4}[-/.年] ?[0-9]{1,2}[-/.月] ?[0-9]{1,2}日?",
        f"[0-9]{{1,2}}[-/.] ?[0-9]{{1,2}}[-/.] ?{_YEAR}",
        f"[0-9]{{4}}[-/. ]{_MONTH}[-/. ]+[0-9]{{1,2}}",
        f"{_DAY}[-/. ]*{_MONTH}[-/., ]*{_YEAR}",
        f"{_MONTH}[-/. ]+{_DAY}[-/., ]+{_YEAR}",
        "^(?:19|20)[0-9]{6}",
    )
)
OPEN_ORDER = re.compile(r"\d\d?\D+\d\d?\D+\d+")
HOW_TO_STATE = f'State it in the case: date_order = "{DAY_FIRST}" or "{MONTH_FIRST}".'
FIRST_SHORT_YEAR = 69  # as in POSIX: 68 is 2068, and 69 is 1969


def read_dates(spellings: Collection[str], stated: str | None) -> dict[str, date | None]:
    """Raises UnreadableError where the column leaves the order of day and month open."""
    is_open = {it: bool(OPEN_ORDER.fullmatch(it)) and not _month_in(it) for it in spellings}
    numeric = sorted(it for it in spellings if is_open[it])
    plain = {it: _plain_date(it, stated) for it in spellings if not is_open[it]}
    if not numeric:
        return plain
    order = stated or _settled_order(numeric)
    dates = {it: _in_order(it, order) for it in numeric}
    for spelling in numeric:
        if not dates[spelling] and any(_in_order(spelling, it) for it in (DAY_FIRST, MONTH_FIRST)):
            raise UnreadableError(
                f"{quoted(spelling)} is no date with the {order}. Write all in one order, "
                "and see that date_order agrees."
            )
    _refuse_half_converted(plain, dates)
    return plain | dates


def _settled_order(spellings: list[str]) -> str:
    orders = (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
    read = {
        order: list(filter(None, (_in_order(it, order) for it in spellings))) for order in orders
    }
    by_day, by_month, by_year = read.values()
    usual = max(by_day, by_month, key=len)
    # 26-03-01 to 26-03-20 are twenty days, and not one day in each of twenty years.
    if len(by_year) >= len(usual) and _years_in(usual) > 2 * _years_in(by_year):
        return YEAR_FIRST
    if len(by_day) != len(by_month):
        return DAY_FIRST if usual is by_day else MONTH_FIRST
    # Points go with the day first.
    if by_day == by_month or all("." in it for it in spellings):
        return DAY_FIRST
    example = next(it for it in spellings if _in_order(it, DAY_FIRST) != _in_order(it, MONTH_FIRST))
    raise UnreadableError(
        f"the dates do not settle whether {quoted(example)} has the day or the month first. "
        + HOW_TO_STATE
    )


def _years_in(dates: list[date]) -> int:
    return len({it.year for it in dates})


def _refuse_half_converted(plain: dict[str, date | None], typed: dict[str, date | None]) -> None:
    """A spreadsheet of the other order swaps the dates that it can, and leaves the rest as text."""
    converted, left = (list(filter(None, it.values())) for it in (plain, typed))
    could_be_swapped = all(it.day <= 12 for it in converted) and all(it.day > 12 for it in left)
    if left and could_be_swapped and len({it.month for it in converted}) > 2:
        raise UnreadableError(
            "a spreadsheet seems to have swapped day and month up to the 12th, and left the later "
            "dates as text. Use the export as it was before the spreadsheet opened it."
        )


def _month_in(spelling: str) -> int | None:
    return next((i for i, it in enumerate(MONTHS, start=1) if re.search(it, spelling)), None)


def _plain_date(spelling: str, stated: str | None) -> date | None:
    numbers = re.findall(r"\d+", spelling)
    if month := _month_in(spelling):
        is_year_first = len(numbers[0]) == 4 or (stated == YEAR_FIRST and len(numbers[1]) == 2)
        year, day = numbers if is_year_first else reversed(numbers)
        return _date(year, month, day)
    year, number, day = (
        numbers if len(numbers) == 3 else (spelling[:4], spelling[4:6], spelling[6:])
    )
    return _date(year, int(number), day)


def _in_order(spelling: str, order: str) -> date | None:
    first, second, third = re.findall(r"\d+", spelling)
    if order == YEAR_FIRST:
        return _date(first, int(second), third)
    day, month = (first, second) if order == DAY_FIRST else (second, first)
    return _date(third, int(month), day)


def _date(year: str, month: int, day: str) -> date | None:
    century = 0 if len(year) > 2 else 2000 if int(year) < FIRST_SHORT_YEAR else 1900
    try:
        return date(century + int(year), month, int(day))
    except ValueError:
        return None
