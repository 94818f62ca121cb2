"""Where people are a year later: the moves that last, and all that are recorded."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Fold, Text
from ..charts import Dot, Dots, Heat, Share
from ..edition import Edition, Row, first, is_national, only, shown, split
from ..language import Language
from ..shared import Z_95, absent, in_order, interval, latest, samples, survey_notes, survey_source, survey_title
from . import Figures, Section

_BY_SEX = "breakdown IN ('all', 'sex')"
_COLUMNS = "source year category origin destination share_pct std_error sample_size reliable weighting"
_MOVES = (
    ("tradable", "non_tradable"),
    ("non_tradable", "tradable"),
    ("employed", "unemployed"),
    ("employed", "inactive"),
    ("unemployed", "employed"),
    ("inactive", "employed"),
)


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    titles = {
        "transitions": lang.say("Moves between work, school and home, ages 16 to 65"),
        "labour_flows": lang.say("Moves into and out of employment, ages 15 and over"),
    }
    figures = [*_lasting(edition, lang)] + [
        _recorded(lang, name, title, latest(sample))
        for name, title in titles.items()
        for sample in samples(edition.rows(f"results.{name}", _BY_SEX))
    ]
    if not figures:
        yield absent(lang, lang.say("two successive years of a survey that can be linked"))
        return
    figures.sort(key=lambda figure: not is_national(figure.rows[0]))
    yield Text(
        lang.say(
            "People were interviewed again a year later. A miscoded answer is recorded as a move, so lasting moves "
            "are fewer. Tradable work makes goods that can be sold abroad, and home includes the unemployed. The "
            "surveys define work differently, so their rates are not comparable."
        )
    )
    yield figures[0]
    yield Fold(lang.say("All recorded moves"), figures[1:])


def _lasting(edition: Edition, lang: Language) -> Iterator[Figure]:
    def place(row: Row) -> tuple[object, ...]:
        return row.source, row.year, row.category, row.origin, row.destination

    def dot(row: Row) -> Dot:
        origin, destination = (lang.name("state", state) for state in (row.origin, row.destination))
        label = lang.say("{origin} → {destination}", origin=origin, destination=destination)
        if row.confidential:
            return Dot(label, None)
        return Dot(label, row.share_pct, interval(row.share_pct, row.std_error), not row.reliable, row.recorded_pct)

    tables = ("results.transitions", "results.labour_flows")
    recorded = {place(row): row.share_pct for table in tables for row in edition.rows(table, _BY_SEX)}
    for sample in samples(edition.rows("results.latent_transitions", "breakdown = 'sex'")):
        moves = [row for a, b in _MOVES for row in only(latest(sample), origin=a, destination=b)]
        rows = [Row(**vars(row), recorded_pct=recorded.get(place(row))) for row in moves]
        if not shown(rows):
            continue
        sexes, axis = split(rows, "category"), list(map(dot, rows))
        label, band, beside = lang.say("Lasting"), lang.say("95% interval"), lang.say("Recorded")
        yield Figure(
            name=f"lasting-moves-{rows[0].source}",
            title=survey_title(lang, lang.say("Moves that last"), rows),
            unit=lang.say(
                "% of those in the first state, from {first} to {second}", first=rows[0].year, second=rows[0].year + 1
            ),
            panels=[
                Dots(
                    lang.name("sex", sex),
                    list(map(dot, sexes[sex])),
                    label=label,
                    band=band,
                    beside=beside,
                    axis_of=axis,
                )
                for sex in in_order("sex", sexes)
            ],
            rows=rows,
            columns=f"{_COLUMNS} recorded_pct",
            source=survey_source(lang, rows),
            notes=[
                lang.say("Lasting moves come from people seen three times. A real short spell looks like a miscoding."),
                *survey_notes(lang, rows),
            ],
        )


def _recorded(lang: Language, name: str, title: str, rows: list[Row]) -> Figure:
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
        columns=_COLUMNS,
        source=survey_source(lang, rows),
        notes=survey_notes(lang, rows),
    )


SECTION = Section(
    place=30,
    title=lambda lang: lang.say("Moves over a year"),
    blocks=blocks,
    figures=Figures("results.transitions", "share_pct", lambda lang: lang.say("Transition, %"), "breakdown = 'all'"),
)
