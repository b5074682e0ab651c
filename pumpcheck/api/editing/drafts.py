"""A case that is being edited: the text that was opened, and what has been done to it since."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import BaseModel, Field
from tomlkit.exceptions import TOMLKitError

from pumpcheck.api.calls import Result, run_of
from pumpcheck.api.editing import changes, saving
from pumpcheck.api.editing.additions import NewScenario, with_scenario, with_waiver
from pumpcheck.api.editing.entries import CaseText
from pumpcheck.api.editing.lists import ListEdit, with_list_edited
from pumpcheck.api.notes import questions_in
from pumpcheck.api.starting import starter_text
from pumpcheck.inputs.case import Waiver
from pumpcheck.kinds.run import Run
from pumpcheck.output.page.form import Form, find_quantities, form_of
from pumpcheck.review.model import CaseResult
from pumpcheck.review.signing import signoff
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.fingerprints import digest
from pumpcheck.rulebook.model import Quantity
from pumpcheck.support.boundary import within
from pumpcheck.support.documents import MAX_MB, SUFFIXES, read_document
from pumpcheck.support.errors import InputError, Problem, listed, refuse
from pumpcheck.support.files import decode, read_bytes
from pumpcheck.units.showing import SystemName

UNSAVED = "unsaved case.toml"
FROM_NOTES = "notes"  # the browser brings the text of such a new case
MAX_EDITS = 500


class Draft(BaseModel, extra="forbid", defer_build=True):
    """A case file's text, with the edits that are not saved yet."""

    file: str
    digest: str | None = None  # of the file as it was opened; none for a new case
    text: str
    sections: dict[str, str | None] = Field(default={}, max_length=MAX_EDITS)
    values: dict[str, str] = Field(default={}, max_length=MAX_EDITS)  # by the id of their field


@dataclass(frozen=True)
class Review:
    text: str
    run: Run
    cases: list[CaseResult]  # the case and its scenarios; a table has none
    form: Form | None  # only TOML that parses has one
    is_saved: bool
    has_changed_on_disk: bool

    @property
    def why_not_sign(self) -> str | None:
        (report,) = self.run.reports()
        if report.why_never_signed:
            return report.why_never_signed
        if self.run.verdict != "pass":
            return f"Only a case that passes can be signed. The verdict is: {self.run.verdict}."
        return None if self.is_saved else "Save the case, and then it can be signed."

    @property
    def version(self) -> str | None:
        """Of all that a signature would cover, the curve's file and the rules among it."""
        return None if self.why_not_sign else digest(signoff.basis_of(self.cases))


def new_draft(kind: str) -> Draft:
    return Draft(file=UNSAVED, text="" if kind == FROM_NOTES else starter_text(kind))


def open_draft(folder: Path, file: str) -> Draft:
    path = _case_path(folder, file)
    data = read_bytes(path, MAX_MB)
    return Draft(file=file, digest=saving.digest_of(data), text=decode(data, path)[0])


def _case_path(folder: Path, file: str) -> Path:
    if Path(file).suffix.lower() not in SUFFIXES:
        raise refuse(f"the name of a case file must end in {listed(SUFFIXES, 'or')}.", file)
    return folder / file


@dataclass(frozen=True)
class Editor:
    """Reviews and saves a draft in its folder."""

    folder: Path
    draft: Draft
    system: SystemName | None = None  # of the results; by default as the case was typed
    seeks_window: bool = False

    @property
    def path(self) -> Path:
        return _case_path(self.folder, self.draft.file)

    def review(self) -> Review:
        base, text = self._edited()
        on_disk = saving.bytes_if_unchanged(self.path, self.draft.digest)
        run = self._run(text)
        cases = list(run.cases()) if run.reports()[0].cases else []
        now = base and self._parsed(text)
        form = None
        if base and now:
            entries = changes.edited_entries(base, self.draft.values, now)
            errors = now.errors({id: entry.keys for id, entry in entries.items()}, cases)
            kept = [it for it in now.kept if it not in ("info", "unplaced")]
            unplaced = tuple(questions_in(now.document.data.get("unplaced"), now.rulebook))
            form = replace(form_of(now.rulebook, entries, errors, kept, run), unplaced=unplaced)
        is_saved = on_disk is not None and decode(on_disk, self.path)[0] == text
        return Review(text, run, cases, form, is_saved, bool(self.draft.digest) and on_disk is None)

    def first_look(self) -> Run:
        """The verdict that `review` will give, in a fraction of its time."""
        return self._run(self._edited()[1], seeks_remedies=False)

    def search(self, query: str) -> list[Quantity]:
        return find_quantities(self._editable(self.draft.text).rulebook, query)

    def rewritten(self, edit: ListEdit | NewScenario | Waiver) -> str:
        """The whole text, with every edit so far and this one."""
        case = self._editable(self._edited()[1])
        if isinstance(edit, ListEdit):
            return with_list_edited(case, edit)
        if isinstance(edit, Waiver):
            return with_waiver(case.text, edit)
        return with_scenario(case.text, edit)

    def report(self) -> str:
        _, text = self._edited()
        with self._as_if_saved(text):
            return Result(self._run(text)).render("html", units=self.system)

    def save(self, new_name: str | None) -> Draft:
        """Over the file that was opened, or else as a file that is not there yet."""
        _, text = self._edited()
        if new_name is None and self.draft.digest:
            saved = saving.save_over(self.path, self.draft.digest, text)
            return Draft(file=self.draft.file, digest=saved, text=text)
        target = saving.beside(self.path, new_name or "")
        file = Path(self.draft.file).with_name(target.name).as_posix()
        return Draft(file=file, digest=saving.save_new(target, text), text=text)

    def sign(self, version: str, by: str, role: str) -> None:
        if not by.strip():
            raise refuse("Give the name of who signs.")
        with saving.WRITING:
            review = self.review()
            if review.version != version:
                why = "The case has changed since it was shown. Look at it again before you sign."
                raise saving.ChangedError(Problem(why))
            signoff.sign(review.cases[0].file, signoff.basis_of(review.cases), by, role)

    def _edited(self) -> tuple[CaseText | None, str]:
        """The text whose keys the fields stand for, and the text with every edit."""
        draft, text = self.draft, self.draft.text
        try:
            for name, section in draft.sections.items():
                text = changes.with_section(self._editable(text).text, name, section)
            if not draft.values:
                return self._parsed(text), text
            base = self._editable(text)
            return base, changes.with_values(base, draft.values)
        except TOMLKitError as error:
            raise refuse(f"the form cannot change this line ({error}). Edit the text.") from None

    def _editable(self, text: str) -> CaseText:
        if case := self._parsed(text):
            return case
        raise refuse("the form changes only TOML that parses. Undo, and edit the file's text.")

    def _parsed(self, text: str) -> CaseText | None:
        if self.path.suffix.lower() != ".toml":
            return None
        try:
            with self._as_if_saved(text):
                return CaseText(read_document(self.path), text)
        except InputError:
            return None

    def _run(self, text: str, seeks_remedies: bool = True) -> Run:
        with self._as_if_saved(text):
            policy = Policy(seeks_remedies=seeks_remedies, seeks_window=self.seeks_window)
            return run_of([self.path], policy=policy)

    def _as_if_saved(self, text: str) -> AbstractContextManager[None]:
        return within(self.folder, unsaved={self.path: text.encode()})
