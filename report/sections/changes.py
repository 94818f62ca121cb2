"""What differs from the version before, and why."""

from collections.abc import Iterator
from operator import attrgetter

from markupsafe import Markup

from ...data_lake.diff import diff_versions
from ...data_lake.tables import declared_tables
from ..blocks import Block, Listing, Text
from ..charts import Grid
from ..edition import Edition, Row, shown
from ..language import Language, code
from ..marks import badges
from ..shared import samples
from ..survey_figures import indicators
from . import Figures, Section, sections
from .equilibrium import scenario_name

_REVISIONS_LISTED = 3  # of each table


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    before, version = edition.previous, edition.manifest.version
    if before is None:
        first_one = lang.say("This is the first version, so there is nothing to compare it with.")
        yield Text(first_one if version == 1 else lang.say("No earlier version is kept to compare this one with."))
        return
    earlier = before.manifest.version
    results = [name for name in declared_tables() if name.startswith("results.")]
    if edition.manifest.reason != "refresh":
        yield Text(lang.say("This version is a {reason}.", reason=lang.stored(edition.manifest.reason)))
    if not all(edition.lake.holds(part) for part in (*before.parts, *edition.parts) if part.table in results):
        yield Text(lang.say("A file is missing or damaged, so the versions cannot be compared."), "absent")
        return
    diffs = diff_versions(edition.lake, earlier, version, results, cells=False)
    if not diffs:
        yield Text(lang.say("No result differs from version {version}.", version=earlier))
        return

    totals = {kind: lang.number(sum(getattr(d, kind) for d in diffs), 0) for kind in ("added", "changed", "removed")}
    yield Text(
        lang.say(
            "Rows of results since version {version}: {added} added, {changed} revised and {removed} removed.",
            version=earlier,
            **totals,
        )
    )
    yield from _survey_years(before, edition, lang)
    then, now = ({part.table for part in side.parts if part.rows} for side in (before, edition))
    compared = [(section, section.figures) for section in sections().values() if section.figures]
    if models := [section.title(lang) for section, main in compared if section.sheets and main.table in now - then]:
        yield Text(lang.say("New model results: {models}.", models=lang.join(models)))
    differing = [main for _, main in compared if any(diff.table == main.table for diff in diffs)]
    if revised := [cells for main in differing for cells in _largest(before, edition, lang, main)]:
        headings = [lang.say("Figure"), lang.say("Before"), lang.say("Now"), lang.say("Change")]
        yield Listing(
            title=lang.say("The largest revisions"), grid=Grid(headings, revised, numeric=(1, 2, 3)), folded=True
        )
    causes = [lang.stored(cause) for cause in sorted({cause for diff in diffs for cause in diff.causes})]
    listed = Grid([lang.say("Cause")], [[cause] for cause in causes])
    yield Listing(title=lang.say("The changes in files, settings and code behind this"), grid=listed, folded=True)
    headings = [lang.say("Table"), lang.say("Added"), lang.say("Revised"), lang.say("Removed")]
    counts = [[code(d.table), *(lang.number(n, 0) for n in (d.added, d.changed, d.removed))] for d in diffs]
    yield Listing(title=lang.say("Tables that changed"), grid=Grid(headings, counts, numeric=(1, 2, 3)), folded=True)


def _survey_years(before: Edition, now: Edition, lang: Language) -> Iterator[Text]:
    def lacking(rows: list[Row], others: list[Row]) -> Iterator[tuple[list[Row], dict[str, Markup]]]:
        known = {(row.source, row.year) for row in others}
        for sample in samples(row for row in rows if (row.source, row.year) not in known):
            yield sample, {"survey": lang.name("source", sample[0].source), "years": lang.years(r.year for r in sample)}

    for sample, words in lacking(indicators(now), indicators(before)):
        yield Text(lang.say("New: {survey}, {years}.", **words), rows=sample)
    for _, words in lacking(indicators(before), indicators(now)):
        yield Text(lang.say("No longer here: {survey}, {years}.", **words))


def _largest(before: Edition, now: Edition, lang: Language, main: Figures) -> Iterator[list[str]]:
    table, column, where, key = main.table, main.column, main.where, declared_tables()[main.table].key
    old, new = ({attrgetter(*key)(row): row for row in shown(side.rows(table, where))} for side in (before, now))
    pairs = [(getattr(row, column) - getattr(old[at], column), old[at], row) for at, row in new.items() if at in old]
    for change, was, row in sorted(pairs, key=lambda pair: -abs(pair[0]))[:_REVISIONS_LISTED]:
        decimals = 0 if abs(getattr(row, column)) >= 1000 else 2
        if not round(change, decimals):
            return
        names = (_name(lang, table, name, getattr(row, name)) for name in key if name not in ("breakdown", "category"))
        # Each side has its own marks: real data may have replaced synthetic data.
        sides = [
            _two_lines(lang.number(getattr(side, column), decimals), badges(edition, lang, [side]))
            for edition, side in ((before, was), (now, row))
        ]
        label = _two_lines(main.label(lang), lang.join(names))
        yield [label, *sides, lang.number(change, decimals, signed=True)]


def _name(lang: Language, table: str, column: str, value: int | str) -> Markup:
    if table == "results.cge_projection":
        column = {"scenario": "projection", "variable": "projected"}.get(column, column)
    if column == "scenario":
        return scenario_name(lang, str(value))
    kind = "state" if column in ("origin", "destination") else column
    return lang.digits(value) if isinstance(value, int) else lang.name(kind, value)


def _two_lines(text: str, detail: str) -> Markup:
    return Markup("{}<small>{}</small>" if detail else "{}").format(text, detail)


SECTION = Section(place=90, title=lambda lang: lang.say("What changed"), blocks=blocks)
