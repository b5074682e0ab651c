"""How a table of pumps is reported: as a whole, in each scenario, and with no case in full."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pumpcheck.kinds.case.report.digest import Digest
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.fleet.report.rows_page import rows_page
from pumpcheck.kinds.fleet.report.summary import standing_counts, verdict_counts
from pumpcheck.kinds.fleet.report.text import fleet_lines
from pumpcheck.kinds.fleet.report.view import fleet_view
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.render.wording.phrases import counted, tally
from pumpcheck.review.verdicts import MOST_URGENT_FIRST, worst
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import System


class FleetReport(FileReport):
    why_never_signed = "A table cannot be signed. Sign each pump's own case file."

    def __init__(self, fleets: Sequence[FleetResult], asked: System | None) -> None:
        self.cases, self.fleets = [], [(it, system_for(it, asked)) for it in fleets]

    @property
    def system(self) -> System:
        return self.fleets[0][1]

    def errors_of_rows(self) -> list[str]:
        return [error for it, _ in self.fleets for error in it.errors]

    def rows_page(self, query: Mapping[str, str], scenario: int, page: int) -> dict[str, object]:
        verdicts = [it.verdict for it, _ in self.fleets]
        # Unless another is asked for, a scenario that decides the verdict is shown.
        scenario = scenario if "scenario" in query else verdicts.index(worst(verdicts))
        scenario = min(scenario, len(verdicts) - 1)
        result, system = self.fleets[scenario]
        verdict, search = query.get("verdict", ""), query.get("search", "")
        counts = verdict_counts(result)
        return {
            "shown": {"scenario": scenario, "verdict": verdict, "search": search},
            "scenarios": [(it.fleet.title, it.verdict) for it, _ in self.fleets],
            "fleet": fleet_view(result, system, pumps=0, in_full=False),
            "counts": {it: counts[it] for it in MOST_URGENT_FIRST if counts[it]},
            "rows": rows_page(result, system, verdict, search, page),
        }

    def template_fields(self) -> Mapping[str, Sequence[object]]:
        return {"fleets": [fleet_view(it, system) for it, system in self.fleets]}

    def results(self, verbose: bool) -> Iterator[tuple[Iterable[Line], Sequence[str]]]:
        return ((fleet_lines(it, system, verbose), it.errors) for it, system in self.fleets)

    def verdicts(self) -> Counter[str]:
        return sum((verdict_counts(it) for it, _ in self.fleets), Counter[str]())

    def add_to(self, digest: Digest) -> None:
        for result, system in self.fleets:
            view = fleet_view(result, system, in_full=False)
            digest.rows += ((it.verdict, it.name, view.file, it.findings) for it in view.pumps)
            digest.rows_left_out += view.pumps_left_out
            digest.notes += [[view.name, note] for note in view.notes]
            if unused := ", ".join(view.unused_columns):
                digest.notes.append([view.name, f"Columns not used: {unused}"])
            digest.standings.update(standing_counts(result))
            digest.assumed += result.assumed
            digest.unchecked += Counter(
                {name: int(it.sum()) for name, it in result.unchecked.items()}
            )

    def sentences(self) -> Iterator[tuple[str, str]]:
        for it, _ in self.fleets:
            yield it.verdict, f"{counted(it.fleet.size, 'pump')}: {tally(verdict_counts(it))}."
