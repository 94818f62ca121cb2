"""Where people are a year later, as heat maps."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Text
from ..charts import Heat, Share
from ..edition import Edition, Row, first, split
from ..language import Language
from .shared import Z_95, absent, in_order, latest, samples, survey_notes, survey_source, survey_title


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    titles = {
        "transitions": lang.say("Moves between work, school and home, ages 16 to 65"),
        "labour_flows": lang.say("Moves into and out of employment, ages 15 and over"),
    }
    figures = [
        _figure(lang, name, title, latest(sample))
        for name, title in titles.items()
        for sample in samples(edition.rows(f"results.{name}", "breakdown IN ('all', 'sex')"))
    ]
    if not figures:
        yield absent(lang, lang.say("two successive years of a survey that can be linked"))
        return
    yield Text(
        lang.say(
            "People who were interviewed twice, a year apart. Each row is a state at the first interview, and shows "
            "where its people were at the second. Home includes the unemployed. A miscoded answer counts as a move, "
            "and the surveys define work differently, so their rates are not comparable."
        )
    )
    yield from figures


def _figure(lang: Language, name: str, title: str, rows: list[Row]) -> Figure:
    states = in_order("state", (state for row in rows for state in (row.origin, row.destination)))
    labels, groups = [lang.name("state", state) for state in states], split(rows, "category")

    def cell(members: list[Row], origin: str, destination: str) -> Share | None:
        row = first(members, origin=origin, destination=destination)
        return row and Share(row.share_pct, row.std_error and Z_95 * row.std_error, not row.reliable)

    return Figure(
        name=f"{name}-{rows[0].source}",
        title=survey_title(lang, title, rows),
        unit=lang.say(
            "% of each row, from {first} to {second}; ± gives the 95% interval",
            first=rows[0].year,
            second=rows[0].year + 1,
        ),
        panels=[
            Heat(lang.name("sex", sex), labels, [[cell(groups[sex], a, b) for b in states] for a in states])
            for sex in in_order("sex", groups)
        ],
        rows=rows,
        columns="source year category origin destination share_pct std_error sample_size reliable weighting",
        source=survey_source(lang, rows),
        notes=survey_notes(lang, rows),
    )
