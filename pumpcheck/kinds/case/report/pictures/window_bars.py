"""The window of each operating condition, as a bar with the present value on it."""

from pumpcheck.render.svg import Drawing, Picture
from pumpcheck.render.wording import advice, phrases
from pumpcheck.review.model import CaseResult, Window
from pumpcheck.units.showing import System

TITLE = "The window in which it passes"
CAPTION = (
    "Each condition moves alone, and the others stay as they are. The dot is the present value."
)
WIDTH, ROW, LEFT, RIGHT = 600.0, 62.0, 10.0, 590.0
MARGIN = 70.0  # beyond a limit, to show the side that fails


def window_bars(case: CaseResult, system: System) -> Picture | None:
    if not case.window:
        return None
    book = case.calculation.case.rulebook
    drawing = Drawing(WIDTH, ROW * len(case.window), TITLE)
    for position, window in enumerate(case.window):
        _draw_bar(drawing, position * ROW, window, case, system)
    rows = tuple(
        (book.title_of(it.quantity), advice.window_phrase(it, case, system, by_title=True))
        for it in case.window
    )
    return Picture(TITLE, drawing.finish(), CAPTION, ("Condition", "It passes"), rows, True)


def _draw_bar(
    drawing: Drawing, top: float, window: Window, case: CaseResult, system: System
) -> None:
    book, name = case.calculation.case.rulebook, window.quantity
    given = case.calculation.case.inputs.get(name)
    now = given.typed if given else phrases.value_of(case, name, system)
    drawing.text((LEFT, top + 14), f"{book.title_of(name)}: {now}", style="label strong")
    start = LEFT if window.low is None else LEFT + MARGIN
    end = RIGHT if window.high is None else RIGHT - MARGIN
    drawing.box((LEFT, top + 22), (RIGHT, top + 32), "lane failed partly")
    drawing.box((start, top + 21), (end, top + 33), "gain")
    share, present = 0.5, float(case.quantities[name].value)
    if window.low is not None and window.high is not None and window.high > window.low:
        share = (present - window.low) / (window.high - window.low)
    drawing.circle((start + share * (end - start), top + 27), 5, "required")
    low, high = advice.window_ends(window, case, system)
    for text, check, x, anchor in (
        (low, window.low_check, LEFT, "start"),
        (high, window.high_check, RIGHT, "end"),
    ):
        label = f"{text}: {book.checks[check].title}" if check else "No limit was found"
        drawing.text((x, top + 47), label, anchor, "tick")
