"""The checks behind this version, what failed, and what the surveys cover."""

from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup

from ...data_lake.describe import step_rows, table_rows
from ..blocks import Block, Bullets, Card, Cards, Figure, Fold, Listing, Text
from ..charts import Grid
from ..edition import Edition, only, split
from ..language import Language, code
from ..marks import badge, badges, row_badges
from ..shared import SURVEYS, samples
from ..survey_figures import indicators
from ..warnings import in_words, warnings
from . import Section


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    checks = [row for row in only(edition.rows("meta.checks"), published=True) if row.severity != "note"]
    warned, steps = warnings(edition), step_rows(edition.manifest.steps)
    yield Text(
        lang.say(
            "Every table is checked before it is published. A step that fails a blocking check publishes nothing and "
            "keeps its last good tables. A warning stops nothing, and is listed here."
        )
    )
    counts = {
        lang.say("Checks passed"): len(only(checks, passed=True)),
        lang.say("Warnings"): len(warned),
        lang.say("Failed steps"): sum(step["status"] == "failed" for step in steps),
        lang.say("Stale steps"): sum(step["status"] == "stale" for step in steps),
    }
    yield Cards(cards=[Card(label=label, value=lang.number(count, 0)) for label, count in counts.items()])
    headings = [lang.say("Step"), lang.say("State"), lang.say("Message")]
    troubled = [
        (code(step["step"]), lang.name("status", step["status"]), _reason(edition, lang, step))
        for step in steps
        if step["status"] != "current"
    ]
    if troubled:
        yield Listing(title=lang.say("Failed and stale steps"), grid=Grid(headings, troubled), folded=True)
    if warned:
        yield Bullets(lang.say("What the warnings say"), in_words(edition, lang, warned))
    yield Fold(lang.say("What the surveys cover"), [*_surveys(edition, lang), *_links(edition, lang)])
    yield _tables(edition, lang)


def _reason(edition: Edition, lang: Language, step: Mapping[str, Any]) -> Markup:
    """An error is in English, and may quote a record."""
    if lang.can_say(step["message"]) and not (edition.public and step["status"] == "failed"):
        return lang.stored(step["message"])
    return lang.say("{command} gives the reason.", command=code("karnama status"))


def _surveys(edition: Edition, lang: Language) -> Iterator[Listing]:
    cells = [
        (
            lang.name("source", sample[0].source) + badges(edition, lang, sample),
            lang.years(row.year for row in sample),
            lang.stored(sample[0].coverage),
        )
        for sample in samples(indicators(edition))
    ]
    if cells:
        headings = (lang.say("Survey"), lang.say("Years"), lang.say("Coverage"))
        yield Listing(title=lang.say("Survey years with estimates"), grid=Grid(headings, cells))


def _links(edition: Edition, lang: Language) -> Iterator[Figure]:
    surveys = split(edition.rows("results.link_rates", "breakdown = 'all'"), "source")
    rows = [row for source in SURVEYS for row in sorted(surveys.get(source, ()), key=lambda row: row.year)]
    cells = [
        (
            lang.name("source", row.source) + marks,
            lang.span(row.year, row.year + 1),
            lang.number(row.eligible, 0),
            lang.number(row.linked, 0),
            lang.number(row.link_rate_pct, 1),
        )
        for row, marks in zip(rows, row_badges(edition, lang, rows), strict=True)
    ]
    if rows:
        headings = (lang.say("Survey"), lang.say("Years"), lang.say("Sought"), lang.say("Linked"), lang.say("%"))
        yield Figure(
            name="link-rates",
            title=lang.say("People found again a year later"),
            unit=lang.say("Records, unweighted"),
            panels=[Grid(headings, cells, numeric=(2, 3, 4))],
            rows=rows,
            columns="source year eligible linked link_rate_pct",
            source=lang.say("Karnama’s links between survey years"),
            notes=[lang.say("The household survey does not say who is due for another interview, so all are sought.")]
            * ("heis" in surveys),
        )


def _tables(edition: Edition, lang: Language) -> Listing:
    cells = [
        (
            code(table["table_name"]),
            lang.number(table["row_count"], 0),
            Markup().join(
                badge(kind, words)
                for kind, words in (("synthetic", lang.say("Synthetic data")), ("stale", lang.name("status", "stale")))
                if table[kind]
            ),
        )
        for table in table_rows(edition.manifest.steps)
        if table["row_count"]
    ]
    headings = (lang.say("Table"), lang.say("Rows"), lang.say("State"))
    return Listing(title=lang.say("The tables of this version"), grid=Grid(headings, cells, numeric=(1,)), folded=True)


SECTION = Section(place=110, title=lambda lang: lang.say("Data quality"), blocks=blocks)
