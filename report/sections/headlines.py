"""The few figures that most readers come for."""

from collections.abc import Iterator

from ..blocks import Block, Card, Cards, Text
from ..edition import Edition, Row, first, is_national, only
from ..language import Language
from .labour import headline_rows, indicators, leading_samples
from .shared import interval, latest


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    groups = [_survey_cards(lang, only(sample, breakdown="all")) for sample in leading_samples(indicators(edition))]
    if cards := list(_model_cards(edition, lang)):
        groups.append(Cards(title=lang.say("Model estimates"), cards=cards))
    yield from groups or [Text(lang.say("This version has no headline figures yet."), "absent")]


def _survey_cards(lang: Language, sample: list[Row]) -> Cards:
    rows = headline_rows(sample)
    cards = []
    for row in rows:
        details = []
        if ends := interval(row.estimate, row.std_error):
            low, high = (lang.number(end, 1) for end in ends)
            details.append(lang.say("95% interval: {low} to {high}", low=low, high=high))
        if not row.reliable:
            details.append(lang.say("Too thin a sample to be quoted"))
        before = first(sample, indicator=row.indicator, year=row.year - 1, weighting=row.weighting, reliable=True)
        if before:
            details.append(lang.say("In {year}: {value}", year=before.year, value=lang.number(before.estimate, 1)))
        value = lang.number(row.estimate, 1)
        cards.append(
            Card(
                label=lang.name("indicator", row.indicator),
                value=value if row.reliable else "(" + value + ")",
                unit=lang.say("%"),
                details=details,
                rows=[row, before] if before else [row],
            )
        )
    title = lang.join((lang.name("source", rows[0].source), lang.digits(rows[0].year)))
    if not is_national(rows[0]):
        title = lang.join((title, lang.stored(rows[0].coverage)))
    return Cards(title=title, cards=cards, notes=[lang.stored(row.caveat) for row in rows if row.caveat])


def _model_cards(edition: Edition, lang: Language) -> Iterator[Card]:
    def card(label: str, row: Row, values: tuple[float, ...], unit: str, remark: str = "", sure: bool = True) -> Card:
        """`values` is the estimate, then the ends of its band if it has one."""
        value, *ends = (lang.number(value, 1 if abs(values[0]) >= 1 else 2) for value in values)
        band = lang.say("90% band: {low} to {high}", low=ends[0], high=ends[1]) if len(set(ends)) == 2 else ""
        details = [band, remark if sure else lang.say("Too uncertain to be quoted")]
        return Card(label=label, value=value if sure else "(" + value + ")", unit=unit, details=details, rows=[row])

    if totals := only(edition.rows("results.employment_total"), is_extrapolated=False):
        [row] = latest(totals)
        label = lang.join((lang.say("Employment"), lang.digits(row.year)))
        millions = tuple(value / 1e6 for value in (row.employed, row.lower, row.upper))
        yield card(label, row, millions, lang.say("million"), lang.say("Benchmark") if row.is_benchmark else "")
    if periods := edition.rows("results.nairu"):
        row = max(periods, key=lambda row: row.period)
        label = lang.join((lang.say("NAIRU"), lang.digits(row.period)))
        rate = (row.nairu_pct, row.nairu_lower_pct, row.nairu_upper_pct)
        yield card(label, row, rate, lang.say("%"), sure=row.reliable)
        label = lang.join((lang.say("Output gap"), lang.digits(row.period)))
        gap = (row.output_gap_pct, row.output_gap_lower_pct, row.output_gap_upper_pct)
        remark = lang.say("Its sign is uncertain") if gap[1] < 0 < gap[2] else ""
        yield card(label, row, gap, lang.say("log points"), remark)
    if row := first(edition.rows("results.mobility_costs"), origin="tradable", destination="non_tradable"):
        moves = lang.name("transitions", row.transitions)
        remark = lang.say("Tradable to non-tradable, for a rural man; from {moves}", moves=moves)
        years, unit = (row.cost_in_annual_earnings,), lang.say("years of earnings")
        yield card(lang.say("Cost of changing sector"), row, years, unit, remark, row.identified)
