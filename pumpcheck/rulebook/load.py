"""Loading the built-in rules and a user's own into one checked rulebook."""

import keyword
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from pumpcheck.compat.first_release import first_release
from pumpcheck.rulebook import nodes, order, packs, rules, vocabulary, words
from pumpcheck.rulebook.adjustments import build_adjustment
from pumpcheck.rulebook.dimensions import kind_of
from pumpcheck.rulebook.lists import AGGREGATES, Entry, Sizes, entries_of
from pumpcheck.rulebook.model import Adjustment, Relation, Rulebook
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.parse import ARITY, Scope, parse
from pumpcheck.rulebook.points import ALL_STATES, DUTY, build_point
from pumpcheck.rulebook.prepared import prepared
from pumpcheck.rulebook.renaming import rename_built_ins
from pumpcheck.rulebook.schema import FunctionSpec, TopicSpec
from pumpcheck.rulebook.series import Catalogue, Series
from pumpcheck.rulebook.sources import NO_LISTS, Source, Written, repeats_of, source_for, sources_in
from pumpcheck.rulebook.totals import build_total
from pumpcheck.support.documents import Document, read_document
from pumpcheck.support.errors import InputError, Problem, UnreadableError
from pumpcheck.support.files import data_path

# The keys of a case file that are not quantities.
RESERVED = frozenset(
    {"format", "name", "notes", "packs", "rules", "severity", "waivers", "scenarios"}
    | {"table", "sheet", "encoding", "columns", "missing", "undecided"}
    | {"log", "date_order", "time_zone", "sampling", "info", "unplaced"}
)
MAX_CACHED = 16

USES_A_LIST = re.compile(rf"\b(?:{'|'.join(AGGREGATES)})\(\w+\.")
_loaded: dict[object, Rulebook] = {}


def load_rulebook(user_files: Sequence[Path] = (), sizes: Sizes = NO_LISTS) -> Rulebook:
    """The built-in rules, with those of the given files added, for lists of these lengths."""
    distinct = {os.path.realpath(path): path for path in user_files}.values()
    documents = [read_document(path) for path in distinct]
    sizes = {name: size for name, size in sizes.items() if size > 1}
    key = (*((document.file, document.text) for document in documents), *sorted(sizes.items()))
    book = _loaded.get(key)  # held here, as another thread may clear the cache
    if book is None:
        if len(_loaded) >= MAX_CACHED:
            _loaded.clear()
        sources = [source for document in documents for source in sources_in(document, sizes)]
        book = _built(sources, sizes) if sources else prepared(key, partial(_built, [], sizes))
        book = _loaded.setdefault(key, book)
    return book


def _built(own: list[Source], sizes: Sizes) -> Rulebook:
    book = _Loader(built_in_sources(sizes), own, sizes).load()
    # Every case with such lists needs these, so they belong in a prepared copy.
    for relation in book.relations.values() if sizes else ():
        if book.quantities[relation.target].entry:
            _ = relation.formulas
    return book


def built_in_sources(sizes: Sizes = NO_LISTS) -> list[Source]:
    """The files of rules/, in the order of its contents."""
    return [
        _built_in_source(at, tuple(words.items()), entry, frozenset(sizes.items() if sums else ()))
        for at, (document, sums) in enumerate(_built_in_documents())
        for words, entry in repeats_of(document, sizes)
    ]


@cache
def _built_in_documents() -> list[tuple[Document, bool]]:
    """Each with whether its formulas depend on the length of a list."""
    folder = data_path("rules")
    documents = map(read_document, order.in_reading_order(folder.rglob("*.toml"), folder))
    return [(it, bool(USES_A_LIST.search(it.text))) for it in documents]


@lru_cache(maxsize=8192)
def _built_in_source(
    position: int, words: tuple[tuple[str, str], ...], entry: Entry | None, sizes: object
) -> Source:
    return source_for(_built_in_documents()[position][0], dict(words), entry)


class _Loader:
    """Builds one section of every file at a time, so that files can refer to each other."""

    def __init__(self, built_in: list[Source], own: list[Source], sizes: Sizes = NO_LISTS) -> None:
        built_in, own_rules = rename_built_ins(built_in, own)
        self.sources = [*built_in, *own]
        self.own_files = {source.document.file for source in own}
        self.book = Rulebook(own=own_rules)
        self.problems: list[Problem] = []
        self.renamed = {
            name: new
            for (section, name), new in own_rules.renamed.items()
            if section in ("quantities", "definitions")
        }
        self.definitions: dict[str, nodes.Node] = {}
        self.columns: dict[str, Series | Catalogue] = {}
        book = self.book
        self.scope = Scope(
            book.quantities,
            self.definitions,
            book.functions,
            self.columns,
            book.curve_units,
            sizes=sizes,
        )

    def load(self) -> Rulebook:
        for stage in (
            self.add_tables,
            self.add_quantities,
            self.add_lists,
            self.add_names,
            self.add_words,
            self.add_building_blocks,
            self.add_rules,
            self.add_points,
            self.add_packs,
            self.check_references,
            self.add_topics,
        ):
            stage()
            if self.problems:
                raise InputError(*dict.fromkeys(self.problems))
        return self.book

    def entries(self, section: str) -> Iterator[tuple[Source, str, Any]]:
        for source in self.sources:
            for name, spec in getattr(source.spec, section).items():
                yield source, name, spec

    def in_order_of_use(
        self, section: str, uses: Callable[[Source, str, Any], Sequence[str]]
    ) -> Iterator[tuple[Source, str, Any]]:
        """Each entry after those that it uses. What is built of them is then listed as written."""
        entries: dict[str, tuple[Source, str, Any]] = {}
        for source, name, spec in self.entries(section):
            with self.reading(source, section, name):
                _add(entries, name, (source, name, spec))
        try:
            names = order.in_order_of_use({name: uses(*it) for name, it in entries.items()})
        except order.CircleError as circle:
            with self.reading(entries[circle.name][0], section, circle.name):
                raise
            return
        yield from (entries[name] for name in names)
        built = getattr(self.book, section)
        built.update({name: built.pop(name) for name in entries if name in built})

    @contextmanager
    def reading(self, source: Source, section: str, name: str) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            self.problems.append(Problem(f"{section}.{name}: {error}", source.place(section, name)))

    def scope_of(self, source: Source) -> Scope:
        """A user may define a name that the language has. Our rules still mean the language's."""
        is_redefined = "pi" in self.definitions or not self.book.functions.keys().isdisjoint(ARITY)
        if source.document.file in self.own_files:
            return self.scope
        scope = replace(self.scope, renamed=self.renamed) if self.renamed else self.scope
        if not is_redefined:
            return scope
        functions = {name: it for name, it in self.book.functions.items() if name not in ARITY}
        definitions = {name: it for name, it in self.definitions.items() if name != "pi"}
        return replace(scope, functions=functions, definitions=definitions)

    def is_reserved(self, name: str) -> bool:
        """A key that case files gained after the first release gives way to a user's name."""
        gives_way = name in self.book.own.spellings and not first_release().had("settings", name)
        return name in RESERVED and not gives_way

    def add_default(self, default: Relation, is_own: bool) -> None:
        """An id that is made up for a built-in default gives way too."""
        id = default.id
        if not is_own and not first_release().had("relations", id):
            while ("relations", id) in self.book.own.names:
                id = f"builtin-{id}"
        _add(self.book.relations, id, replace(default, id=id))

    def add_tables(self) -> None:
        for source, name, spec in self.entries("tables"):
            with self.reading(source, "tables", name):
                _add(self.book.tables, name, spec)
                build = partial(vocabulary.build_columns, name, spec)
                self.columns.update(source.once("tables", name, build))

    def add_quantities(self) -> None:
        book = self.book
        specs = {name: spec for _, name, spec in self.entries("quantities")}
        for source, name, spec in self.entries("quantities"):
            with self.reading(source, "quantities", name):
                if spec.counterpart_of:
                    packs.require_among([spec.counterpart_of], specs, "quantity")
                    spec = vocabulary.like_its_counterpart(spec, specs[spec.counterpart_of])
                if self.is_reserved(name) or name == "pi" or keyword.iskeyword(name):
                    raise UnreadableError("this name is reserved. Choose another.")
                build = partial(
                    vocabulary.build_quantity, name, spec, book.tables, source.topic, source.entry
                )
                quantity = source.once("quantities", name, build)
                _add(book.quantities, name, quantity)
                if isinstance(quantity.default, float):
                    default = rules.constant_default(quantity, quantity.default, spec.source)
                    self.add_default(default, is_own=("quantities", name) in book.own.names)

    def add_lists(self) -> None:
        book = self.book
        counts = {name: it for name, it in book.quantities.items() if it.most_entries}
        for source in self.sources:
            if source.entry and (name := source.entry.list) not in book.lists:
                count = name if source.document.file in self.own_files else book.built_in(name)
                with self.reading(source, "for_each", name):
                    packs.require_among([count], counts, "quantity with `most_entries` called")
                    book.lists[name] = counts[count]

    def add_names(self) -> None:
        book = self.book
        book.spellings.update({name: name for name in book.quantities})
        for source, name, spec in self.entries("quantities"):
            with self.reading(source, "quantities", name):
                packs.require_among(spec.twins, book.quantities, "quantity")
                for alias in map(normalise, spec.aliases):
                    if book.spellings.setdefault(alias, name) != name or self.is_reserved(alias):
                        raise UnreadableError(f"the alias {alias} already means something else.")
        for source, name, spec in self.entries("ambiguous"):
            with self.reading(source, "ambiguous", name):
                packs.require_among(spec.options, book.quantities, "quantity")
                _add(book.ambiguous, name, spec)
        for source, name, spec in self.entries("curves"):
            with self.reading(source, "curves", name):
                _add(book.curves, name, spec)
                book.curve_topics[name] = source.topic
                along = rules.numeric_quantity(spec.along, self.scope)
                packs.require_among([*spec.readings, *spec.conditions], book.quantities, "quantity")
                for column in spec.columns:
                    unit = rules.numeric_quantity(column, self.scope).unit
                    book.curve_units[f"{name}.{column}"] = (along.unit, unit)

    def add_words(self) -> None:
        for section, add in words.BUILDERS.items():
            for source, name, entry in self.entries(section):
                with self.reading(source, section, name):
                    if section == "aliases" and any(map(self.is_reserved, map(normalise, entry))):
                        raise UnreadableError("one of these names is reserved. Choose another.")
                    add(self.book, name, entry)
        # Text that only identifies a pump never reaches the solver, so no formula can ask for it.
        solved = {name: it for name, it in self.book.quantities.items() if not it.is_identity}
        self.scope = replace(self.scope, quantities=solved)

    def add_building_blocks(self) -> None:
        for source, name, spec in self.in_order_of_use("functions", self.functions_used):
            with self.reading(source, "functions", name):
                build = partial(vocabulary.build_function, name, spec, self.scope)
                _add(self.book.functions, name, source.once("functions", name, build))
        for source, name, text in self.in_order_of_use("definitions", self.definitions_used):
            with self.reading(source, "definitions", name):
                if name in self.book.quantities:
                    raise UnreadableError("a quantity already has this name.")
                build_definition = partial(self.definition, text, source)
                _add(self.definitions, name, source.once("definitions", name, build_definition))
                self.book.definitions[name] = " ".join(text.split())

    def functions_used(self, source: Source, name: str, spec: FunctionSpec) -> list[str]:
        """A name that the language has needs no waiting for, even if a user defines it too."""
        formulas = " , ".join([*spec.where.values(), spec.formula, spec.valid or ""])
        return [it for it in order.names_called(formulas) if it not in ARITY]

    def definitions_used(self, source: Source, name: str, text: str) -> list[str]:
        sees_own_pi = source.document.file in self.own_files and name != "pi"
        of_entries = [
            entry.name(key)
            for list_name, key in re.findall(r"(\w+)\.(\w+)", text)
            for entry in entries_of(list_name, self.scope.sizes)
        ]
        return [*of_entries, *(it for it in order.names_read(text) if it != "pi" or sees_own_pi)]

    def definition(self, text: str, source: Source) -> nodes.Node:
        definition = parse(text, self.scope_of(source))
        if not source.repeats_an_entry:
            kind_of(definition, self.scope)
        return definition

    def add_rules(self) -> None:
        builders: dict[str, Any] = {
            "relations": rules.build_relation,
            "constraints": rules.build_constraint,
            "checks": rules.build_check,
            "notes": lambda _, *arguments: rules.build_note(*arguments),
        }
        scopes = {source: self.scope_of(source) for source in self.sources}
        for section, build in builders.items():
            for source, id, spec in self.entries(section):
                with self.reading(source, section, id):
                    rule = source.once(
                        section, id, partial(build, id, spec, source, scopes[source])
                    )
                    _add(getattr(self.book, section), id, rule)
                    self.book.places[section, id] = Written(
                        source.document.file, (section, source.written_keys.get(id, id))
                    )
        for source, id, _ in self.relations_to_verify():
            with self.reading(source, "relations", id):
                _ = self.book.relations[id].formulas
        for source in self.sources:
            self.book.sources |= source.spec.sources

    def relations_to_verify(self) -> list[tuple[Source, str, Any]]:
        """Alone, the built-in ones are left to the tests, and each is parsed when it is used."""
        entries = self.entries("relations") if self.own_files else ()
        return [entry for entry in entries if entry[1] in self.book.relations]

    def add_points(self) -> None:
        book = self.book
        points = self.in_order_of_use("points", lambda _, __, it: [*it.include, *it.then])
        for source, id, spec in points:
            with self.reading(source, "points", id):
                more = [it for _, to, its in self.entries("more_changes") if to == id for it in its]
                spec = spec.model_copy(update={"changes": [*spec.changes, *more]})
                _add(book.points, id, build_point(id, spec, source, self.scope_of(source), book))
        adjustments: dict[str, Adjustment] = {}
        for source, id, spec in self.in_order_of_use("adjustments", lambda _, __, it: it.after):
            with self.reading(source, "adjustments", id):
                packs.require_among(spec.after, adjustments, "adjustment")
                more = [
                    it for _, to, its in self.entries("more_scalings") if to == id for it in its
                ]
                spec = spec.model_copy(update={"scalings": [*spec.scalings, *more]})
                adjustments[id] = build_adjustment(spec, source, self.scope_of(source), book)
        book.adjustments = adjustments
        for section, known in (("more_changes", book.points), ("more_scalings", adjustments)):
            for source, id, _ in self.entries(section):
                with self.reading(source, section, id):
                    packs.require_among([id], known, "point or adjustment")

    def add_packs(self) -> None:
        book = self.book
        checks = list(self.entries("checks"))
        for source, id, spec in self.in_order_of_use("packs", lambda _, __, it: it.include):
            with self.reading(source, "packs", id):
                if id == "auto":
                    raise UnreadableError("this name is reserved. Choose another.")
                joined = [name for _, name, check in checks if id in check.packs]
                book.packs[id] = packs.build_pack(id, spec, joined, book, self.scope)
        for source, id, spec in () if self.problems else self.entries("packs"):
            with self.reading(source, "packs", id):
                packs.require_among(spec.adds, {*book.packs, "auto"}, "pack")
                for default in packs.limit_defaults(book.packs[id], book):
                    is_own = ("packs", id) in book.own.names and default.target in spec.limits
                    self.add_default(default, is_own)

    def check_references(self) -> None:
        book = self.book
        packed = {check for pack in book.packs.values() for check in pack.checks}
        for source, name, spec in self.entries("quantities"):
            with self.reading(source, "quantities", name):
                packs.require_among(spec.turns_on, book.checks, "check")
                packs.require_among(spec.accounts_for, book.quantities, "quantity")
                if text := spec.fixed_when:
                    book.fixed[name] = rules.build_condition(text, self.scope, "`fixed_when`")
                if spec.over_log:
                    quantity, scope = book.quantities[name], self.scope_of(source)
                    book.totals[name] = build_total(quantity, spec.over_log, scope, book)
        for source, id, spec in self.entries("checks"):
            with self.reading(source, "checks", id):
                packs.require_among(spec.packs, book.packs, "pack")
                packs.require_among(spec.at, {*book.points, DUTY}, "point")
                packs.require_among(spec.not_in, {*book.points, ALL_STATES}, "point")
                packs.require_among(spec.repeats, book.checks, "check")
                if id not in packed:
                    raise UnreadableError('it would never run. Add it to a pack: packs = ["…"].')
                check = book.checks[id]
                self.require_named_rules(check.applies, *(note.when for note in check.advice))
        for source, id, spec in self.relations_to_verify():
            with self.reading(source, "relations", id):
                packs.require_among(spec.presumes, book.checks, "check")
                self.require_named_rules(book.relations[id].formulas.when)
        for source, id, _ in self.entries("notes"):
            with self.reading(source, "notes", id):
                self.require_named_rules(book.notes[id].when)

    def require_named_rules(self, *conditions: nodes.Node) -> None:
        for node in (node for condition in conditions for node in nodes.walk(condition)):
            labels = [getattr(argument, "label", "") for argument in node.args]
            if nodes.operator(node) == "used":
                packs.require_among(labels, self.book.relations, "relation")
            if nodes.operator(node) == "running":
                packs.require_among(labels, self.book.packs, "pack")

    def add_topics(self) -> None:
        book = self.book
        for source, id, spec in self.entries("topics"):
            with self.reading(source, "topics", id):
                _add(book.topics, id, spec)
        # A file that declares no topic always runs, with every topic that its relations draw on.
        for topic in {source.topic for source in self.sources} - set(book.topics):
            used = {
                book.topic_of(name)
                for relation in book.relations.values()
                if relation.topic == topic
                for name in (relation.target, *nodes.names_in(relation.formulas.right))
            }
            book.topics[topic] = TopicSpec.model_construct(uses=sorted(used), runs="always")
        # A list that is given brings in the rules of all its entries.
        for name, count in book.lists.items():
            of_entries = {it.topic for it in self.sources if it.entry and it.entry.list == name}
            uses = sorted({*book.topics[count.topic].uses, *of_entries})
            book.topics[count.topic] = book.topics[count.topic].model_copy(update={"uses": uses})
        for source, id, spec in self.entries("topics"):
            with self.reading(source, "topics", id):
                packs.require_among(spec.uses, book.topics, "topic")


def _add(section: dict[str, Any], name: str, value: object) -> None:
    if name in section:
        raise UnreadableError("this is already defined. A rule file adds; it does not replace.")
    section[name] = value
