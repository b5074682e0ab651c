"""How a choice is reported: the short list, and then the best candidate in each scenario."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from pumpcheck.kinds.acceptance.report.report import case_report
from pumpcheck.kinds.case.report.digest import Digest
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.choice.report import wording
from pumpcheck.kinds.choice.report.text import choice_lines
from pumpcheck.kinds.choice.report.view import ShortList, short_list
from pumpcheck.kinds.choice.result import Choice
from pumpcheck.render.sections import Content, Paragraph
from pumpcheck.render.wording.phrases import counted
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


class ChoiceReport(FileReport):
    why_never_signed = "Take a candidate, and then the case can be signed."

    def __init__(self, choice: Choice, asked: System | None) -> None:
        self.choice, self.asked = choice, asked
        worst = {choice.best.calculation.case.scenario or "": choice.best}
        scenarios = {**choice.candidates[0].scenarios, **worst}
        self.cases = [case_report(it, asked) for it in scenarios.values()]

    @cached_property
    def short_list(self) -> ShortList:
        return replace(short_list(self.choice, self.asked), position=self.first)

    @property
    def outcome(self) -> str:
        return wording.outcome(self.choice)

    @property
    def catalogue(self) -> str:
        return f"A catalogue: {counted(len(self.choice.results), 'candidate')}"

    def preface(self) -> Content:
        return self.short_list.section

    def add_to(self, digest: Digest) -> None:
        super().add_to(digest)
        digest.sections.append(self.in_brief)

    def in_brief(self) -> Content:
        it = self.short_list
        return [Paragraph(f"{it.name}: {it.sentence}"), it.leaders_section, it.rejections_section]

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {**super().template_fields(), "choices": [self.short_list]}

    def results(self, verbose: bool) -> Iterator[tuple[Iterable[Line], Sequence[str]]]:
        (lines, errors), *others = super().results(verbose)
        yield [*choice_lines(self.choice, self.asked, verbose), *lines], errors
        yield from others
