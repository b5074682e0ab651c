"""Annotations for GitHub Actions, as workflow commands."""

from collections.abc import Iterable, Iterator

from pumpcheck.render.outcomes import Suite
from pumpcheck.support.plaintext import one_line

IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
IN_PROPERTY = IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def github_pieces(suites: Iterable[Suite]) -> Iterator[str]:
    for suite in suites:
        for outcome in suite.outcomes:
            if not outcome.needs_attention and outcome.state != "waived":
                continue
            level = "error" if outcome.blocks else "notice" if outcome.is_remark else "warning"
            properties = (
                {"file": outcome.path, "line": outcome.place.line or 1} if outcome.path else {}
            )
            properties["title"] = outcome.title
            written = (
                f"{key}={one_line(str(it)).translate(IN_PROPERTY)}"
                for key, it in properties.items()
            )
            yield f"::{level} {','.join(written)}::{outcome.message.translate(IN_MESSAGE)}\n"
