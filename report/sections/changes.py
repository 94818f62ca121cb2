"""What differs from the version before, and why."""

from collections.abc import Iterator

from markupsafe import Markup

from ...data_lake.diff import Change, TableDiff, diff_versions
from ...data_lake.tables import declared_tables
from ..blocks import Block, Listing, Text
from ..charts import Grid
from ..edition import Edition, Row, only
from ..language import Language
from ..marks import badges
from .labour import RATES, indicators
from .shared import code, samples

# The tables whose largest revisions are listed, with the column that is compared.
_FIGURES = {
    "results.labour_indicators": "estimate",
    "results.transitions": "share_pct",
    "results.employment": "employed",
    "results.nairu": "nairu_pct",
    "results.cge": "change_pct",
    "results.mobility_costs": "cost_rial",
}
_KINDS = {"origin": "state", "destination": "state"}  # key columns whose labels go by another name
_REVISIONS_LISTED = 3
_CAUSES_SHOWN = 5  # a longer list is folded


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
    diffs = diff_versions(edition.lake, earlier, version, results)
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
    causes = [lang.stored(cause) for cause in sorted({cause for diff in diffs for cause in diff.causes})]
    if len(causes) <= _CAUSES_SHOWN:
        yield Text(lang.say("Why: {causes}.", causes=lang.join(causes)))
    else:
        title = lang.say("The changes in files, settings and code behind this")
        yield Listing(title=title, grid=Grid([lang.say("Cause")], [[cause] for cause in causes]), folded=True)
    if revised := [_revision(before, edition, lang, d.table, change) for d in diffs for change in _largest(d)]:
        headings = [lang.say("Figure"), lang.say("Before"), lang.say("Now"), lang.say("Change")]
        yield Listing(title=lang.say("The largest revisions"), grid=Grid(headings, revised, numeric=(1, 2, 3)))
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


def _largest(diff: TableDiff) -> list[Change]:
    """Among comparable figures: of the indicators only the main rates, and no small group, whose noise would lead."""
    changes = [
        change
        for change in diff.changes
        if change.column == _FIGURES.get(diff.table)
        and change.difference
        and change.key.get("breakdown", "all") == "all"
        and change.key.get("indicator", RATES[0]) in RATES
    ]
    return sorted(changes, key=lambda change: -abs(change.difference or 0))[:_REVISIONS_LISTED]


def _revision(before: Edition, now: Edition, lang: Language, table: str, change: Change) -> list[str]:
    def figure(edition: Edition, value: float) -> Markup:
        """Each side has its own marks: real data may have replaced synthetic data."""
        rows = edition.rows(table, "breakdown = 'all'" if "breakdown" in change.key else "true")
        number = lang.number(value, 0 if abs(change.new) >= 1000 else 2)
        return Markup("{}<small>{}</small>").format(number, badges(edition, lang, only(rows, **change.key)))

    where = lang.join(
        lang.digits(value) if isinstance(value, int) else lang.name(_KINDS.get(column, column), value)
        for column, value in change.key.items()
        if column not in ("breakdown", "category")
    )
    label = Markup("{}<small>{}</small>").format(lang.name("revised", table), where)
    return [label, figure(before, change.old), figure(now, change.new), lang.number(change.difference, signed=True)]
