"""What differs from the version before, and why."""

from collections.abc import Iterator
from operator import attrgetter

from markupsafe import Markup

from ...data_lake.diff import diff_versions
from ...data_lake.tables import declared_tables
from ..blocks import Block, Listing, Text
from ..charts import Grid
from ..edition import Edition, Row, shown
from ..language import Language, catalogue
from ..marks import badges
from .equilibrium import scenario_name
from .labour import RATES
from .shared import code, samples
from .survey_figures import indicators

# The tables whose largest revisions are listed: the column that is compared, and in which rows.
# Small groups are left out, or their noise would lead the list.
_FIGURES = {
    "results.labour_indicators": ("estimate", f"breakdown = 'all' AND indicator IN {RATES}"),
    "results.transitions": ("share_pct", "breakdown = 'all'"),
    "results.employment": ("employed", "true"),
    "results.nairu": ("nairu_pct", "true"),
    "results.cge": ("change_pct", "sector = 'all' OR variable = 'activity'"),
    "results.mobility_costs": ("cost_rial", "true"),
}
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
    if models := [lang.name("model", table) for table in catalogue("names")["model"] if table in now - then]:
        yield Text(lang.say("New model results: {models}.", models=lang.join(models)))
    if revised := [cells for diff in diffs for cells in _largest(before, edition, lang, diff.table)]:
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


def _largest(before: Edition, now: Edition, lang: Language, table: str) -> Iterator[list[str]]:
    if table not in _FIGURES:
        return
    (column, where), key = _FIGURES[table], declared_tables()[table].key
    old, new = ({attrgetter(*key)(row): row for row in shown(side.rows(table, where))} for side in (before, now))
    pairs = [(getattr(row, column) - getattr(old[at], column), old[at], row) for at, row in new.items() if at in old]
    for change, was, row in sorted(pairs, key=lambda pair: -abs(pair[0]))[:_REVISIONS_LISTED]:
        decimals = 0 if abs(getattr(row, column)) >= 1000 else 2
        if not round(change, decimals):
            return
        names = (_name(lang, name, getattr(row, name)) for name in key if name not in ("breakdown", "category"))
        # Each side has its own marks: real data may have replaced synthetic data.
        sides = [
            _two_lines(lang.number(getattr(side, column), decimals), badges(edition, lang, [side]))
            for edition, side in ((before, was), (now, row))
        ]
        label = _two_lines(lang.name("revised", table), lang.join(names))
        yield [label, *sides, lang.number(change, decimals, signed=True)]


def _name(lang: Language, column: str, value: int | str) -> Markup:
    if column == "scenario":
        return scenario_name(lang, str(value))
    kind = "state" if column in ("origin", "destination") else column
    return lang.digits(value) if isinstance(value, int) else lang.name(kind, value)


def _two_lines(text: str, detail: str) -> Markup:
    return Markup("{}<small>{}</small>" if detail else "{}").format(text, detail)
