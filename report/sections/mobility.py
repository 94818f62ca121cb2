"""The mobility model's main estimation: its costs, its fit and its counterfactuals."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean

from markupsafe import Markup

from ..blocks import Block, Figure, Fold, Text, Tile
from ..charts import Dot, Dots, Lines, Panel, Point, Series
from ..edition import Edition, Row, first, is_national, only, split
from ..language import Language
from ..shared import absent, in_order, interval, model_source, no_headline, strong
from ..sheets import Cell, Line, Sheet, cell_of
from ..warnings import warnings, warnings_on
from . import Figures, Section

_SECTORS = ("tradable", "non_tradable")
_BETWEEN_SECTORS = f"origin IN {_SECTORS} AND destination IN {_SECTORS}"


def headline(edition: Edition, lang: Language) -> Tile:
    topic, costs = lang.name("study", "mobility"), edition.rows("results.mobility_costs")
    rows = only(costs, origin="tradable", destination="non_tradable") + only(
        costs, origin="non_tradable", destination="tradable"
    )
    if len(rows) < 2:
        return no_headline(lang, topic, "mobility")
    if not all(row.identified and is_national(row) for row in rows):
        why = lang.say("The data do not determine what changing sector costs in the country as a whole.")
        return no_headline(lang, topic, "mobility", why)
    whose = lang.say("A model estimate for a young rural man, in money and all else that deters him.")
    out, back = (strong(lang.number(row.cost_in_annual_earnings, 1)) for row in rows)
    return Tile(
        topic=topic,
        section="mobility",
        sentence=lang.say(
            "Leaving work in tradable goods for other work costs {out} years of earnings, and the move back {back}.",
            out=out,
            back=back,
        ),
        chart=Dots(lang.say("Years of earnings, with the 95% interval"), [_cost(lang, row) for row in rows]),
        notes=[*_disagreement(edition, lang), whose],
        rows=rows,
    )


def _disagreement(edition: Edition, lang: Language) -> Iterator[Markup]:
    """Where the panel's frames, fitted apart, give quite different costs between the sectors."""
    moves = split(edition.rows("results.mobility_frames", _BETWEEN_SECTORS), "origin")
    if len(moves) < 2 or not only(warnings(edition), check_name="mobility_frames"):
        return

    def span(origin: str) -> Markup:
        costs = [row.cost_in_annual_earnings for row in moves[origin]]
        return lang.say("{first}–{last}", first=lang.number(min(costs), 1), last=lang.number(max(costs), 1))

    out, back = map(span, _SECTORS)
    yield strong(lang.say("Periods disagree: {out} years out of tradable work, and {back} back.", out=out, back=back))


def _move(lang: Language, row: Row) -> Markup:
    origin, destination = (lang.name("state", state) for state in (row.origin, row.destination))
    return lang.say("{origin} → {destination}", origin=origin, destination=destination)


def _cost(lang: Language, row: Row) -> Dot:
    years = row.cost_in_annual_earnings
    per_rial = years / row.cost_rial if row.cost_rial else 0
    return Dot(
        _move(lang, row),
        years,
        interval(years, row.std_error and row.std_error * per_rial, top=inf),
        doubtful=not row.identified,
        beside=row.true_cost_rial and row.true_cost_rial * per_rial,
    )


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    costs = edition.rows("results.mobility_costs")
    if not costs:
        yield absent(lang, lang.say("the mobility model, several years of the household survey and national accounts"))
        return
    yield Text(
        lang.say(
            "Each year, people choose between work in tradable goods, other work, school and home. The model infers "
            "what a move costs them from how seldom they move when it would pay."
        )
    )
    figures = _Figures(edition, lang, costs)
    yield figures.costs()
    yield Fold(lang.say("What if moving were free, or prices changed?"), [*figures.counterfactuals(), *figures.gains()])
    yield Fold(lang.say("What the costs depend on"), [*figures.specifications(), *figures.frames()])
    yield Fold(lang.say("How well the model fits"), [*figures.shares(), *figures.staying()])
    yield from warnings_on(edition, lang, costs)


@dataclass(frozen=True)
class _Figures:
    edition: Edition
    lang: Language
    moves: list[Row]

    def costs(self) -> Figure:
        lang = self.lang

        dots = [_cost(lang, row) for row in self.moves]
        truth = lang.say("The cost that made the synthetic data") if any(dot.beside for dot in dots) else None
        # The costs of entering school would dwarf the others on one axis.
        into = split(self.moves, lambda row: row.destination == "school")
        label, band = lang.say("Estimate"), lang.say("95% interval")
        panels = [
            Dots(title, [_cost(lang, row) for row in into[school]], label=label, band=band, beside=truth)
            for school, title in ((False, lang.say("Into work")), (True, lang.say("Into school")))
            if school in into
        ]
        net = [
            Dot(_move(lang, row), row.net_cost_in_annual_earnings, doubtful=not row.identified)
            for row in into.get(False, ())
            if row.net_cost_in_annual_earnings is not None
        ]
        if net:
            panels.insert(1, Dots(lang.say("Into work, net, for those who move"), net, signed=True))
        netted = lang.say(
            "Those who move do so in a year that favours it. The net cost allows for that; below zero, the move pays."
        )
        weak = lang.say("A hollow marker or a figure in parentheses is a cost that the data do not determine.")
        others = lang.say(
            "The costs depend on the source of the transitions, and the intervals do not allow for that. The section "
            "on published and reproduced figures has the estimates from the other sources."
        )
        return self._figure(
            "costs",
            lang.say("The cost of each move"),
            lang.say("Years of workers’ mean earnings"),
            panels,
            self.moves,
            "origin destination cost_in_annual_earnings cost_rial std_error identified true_cost_rial "
            "net_cost_in_annual_earnings",
            lang.say(
                "One-off costs for a rural man aged 40 or less without college. "
                "Staying put and leaving work or school for home cost nothing."
            ),
            *_disagreement(self.edition, lang),
            netted if net else "",
            weak if any(dot.doubtful for dot in dots) else "",
            others if len(self.edition.rows("results.mobility_estimations")) > 1 else "",
        )

    def specifications(self) -> Iterator[Figure]:
        lang = self.lang
        yield from self._reestimated(
            "specifications",
            lang.say("The cost of changing sector, as the model grows"),
            "stage change",
            lambda row: lang.name("specification", row.change),
            lang.say("Each row keeps the changes above it."),
        )

    def frames(self) -> Iterator[Figure]:
        lang = self.lang

        def period(row: Row) -> Markup:
            years = lang.span(row.first_year, row.last_year)
            return years if row.corrected else lang.say("{years}, uncorrected", years=years)

        yield from self._reestimated(
            "frames",
            lang.say("The cost of changing sector, period by period"),
            "first_year last_year corrected",
            period,
            lang.say("An uncorrected estimate counts miscoded answers as moves, so it is too low.")
            * bool(self._rows("frames", "NOT corrected")),
        )

    def _reestimated(
        self, table: str, title: str, columns: str, label: Callable[[Row], str], note: str
    ) -> Iterator[Figure]:
        lang, rows = self.lang, self._rows(table, _BETWEEN_SECTORS)

        def dot(row: Row) -> Dot:
            years = row.cost_in_annual_earnings
            return Dot(label(row), years, interval(years, row.std_error, top=inf), not row.precise)

        axis, band = list(map(dot, rows)), lang.say("95% interval")
        panels = [
            Dots(_move(lang, move[0]), list(map(dot, move)), band=band, axis_of=axis)
            for move in split(rows, "origin").values()
        ]
        if rows:
            columns += " origin destination cost_in_annual_earnings std_error precise"
            yield self._figure(table, title, lang.say("Years of workers’ mean earnings"), panels, rows, columns, note)

    def shares(self) -> Iterator[Figure]:
        lang, rows = self.lang, self._rows("fit", "kind = 'choice_share' AND sex = 'all' AND year IS NOT NULL")
        choices = split(rows, "choice")
        panels = [
            Lines(
                lang.name("state", choice),
                [
                    Series(lang.say("Model"), [Point(row.year, 100 * row.model) for row in choices[choice]]),
                    Series(
                        lang.say("Data"), [Point(row.year, 100 * row.data) for row in choices[choice]], 2, "markers"
                    ),
                ],
                zero=False,
            )
            for choice in in_order("state", choices)
        ]
        if rows:
            title, unit = lang.say("Fit: what people choose"), lang.say("% of people aged 16 to 65")
            yield self._figure("fit-shares", title, unit, panels, rows, "kind year choice data model", *self._holdout())

    def staying(self) -> Iterator[Figure]:
        lang, rows = self.lang, self._rows("fit", "kind = 'transition' AND origin = choice")
        sexes = split(rows, "sex")

        def dot(row: Row) -> Dot:
            return Dot(lang.name("state", row.choice), 100 * row.model, beside=100 * row.data)

        panels = [
            Dots(
                lang.name("sex", sex),
                [
                    dot(row)
                    for choice in in_order("state", split(rows, "choice"))
                    for row in only(sexes[sex], choice=choice)
                ],
                label=lang.say("Model"),
                beside=lang.say("Data"),
                axis_of=[Dot("", 100)],
            )
            for sex in in_order("sex", sexes)
        ]
        # These rates pool the survey's own, so they could give one back that is withheld.
        recorded = self.edition.rows("results.transitions", "breakdown IN ('all', 'sex')")
        if rows and not only(recorded, source=rows[0].transitions, confidential=True):
            title, unit = (
                lang.say("Fit: who stays"),
                lang.say("% who make the same choice a year later; the figures are the model’s"),
            )
            yield self._figure("fit-staying", title, unit, panels, rows, "kind sex origin choice data model")

    def counterfactuals(self) -> Iterator[Figure]:
        lang, rows = self.lang, self._rows("counterfactuals", "variable = 'output_rial'")
        experiments = split(rows, "scenario")

        def point(row: Row) -> Point:
            ends = None if row.ratio_lower is None else (100 * (row.ratio_lower - 1), 100 * (row.ratio_upper - 1))
            return Point(row.year, 100 * (row.ratio - 1), ends)

        def series(name: str, sector: str, colour: int) -> Series:
            points = list(map(point, only(experiments[name], choice=sector)))
            band = lang.say("95% interval") if any(point.interval for point in points) else None
            return Series(lang.name("state", sector), points, colour, "both", band)

        panels = [
            Lines(lang.name("experiment", name), [series(name, "tradable", 0), series(name, "non_tradable", 2)])
            for name in in_order("experiment", experiments)
        ]
        if rows:
            yield self._figure(
                "counterfactuals",
                lang.say("Counterfactuals: output by sector"),
                lang.say("% difference from the estimated economy; each panel has its own scale"),
                panels,
                rows,
                "scenario capital year variable choice baseline counterfactual ratio ratio_lower ratio_upper",
                *(self._assumptions(experiments[name][0]) for name in in_order("experiment", experiments)),
            )

    def gains(self) -> Iterator[Figure]:
        lang, rows = self.lang, self._rows("gains", "breakdown IN ('all', 'sex', 'origin')")
        experiments = split(rows, "scenario")

        def dot(row: Row) -> Dot:
            label = lang.name("state" if row.breakdown == "origin" else "sex", row.category)
            return Dot(label, row.gain_in_annual_earnings)

        panels = [
            Dots(lang.name("experiment", name), [dot(row) for row in experiments[name]], 2, signed=True)
            for name in in_order("experiment", experiments)
        ]
        if rows:
            yield self._figure(
                "gains",
                lang.say("Counterfactuals: who gains, by sex and by last year’s choice"),
                lang.say("Lifetime gain in years of workers’ mean earnings; each panel has its own scale"),
                panels,
                rows,
                "scenario capital year breakdown category gain_in_annual_earnings gain_rial",
            )

    def _holdout(self) -> Iterator[str]:
        lang = self.lang
        if rows := self._rows("holdout", "kind = 'choice_share'"):
            model, naive = (
                lang.number(100 * fmean(abs(getattr(row, guess) - row.data) for row in rows), 1)
                for guess in ("predicted", "no_change")
            )
            yield lang.say(
                "Fitted without {years}, the model misses those years’ shares by {model} points on average. "
                "Assuming no change misses them by {naive}.",
                years=lang.years(row.year for row in rows),
                model=model,
                naive=naive,
            )

    def _assumptions(self, row: Row) -> Markup:
        lang = self.lang
        words = Markup("{}: {}").format(lang.name("experiment", row.scenario), lang.name("capital", row.capital))
        if row.scenario == "no_costs" and not all(move.identified for move in self.moves):
            words += " " + lang.say("It also removes costs that the data do not determine.")
        if row.scenario == "no_sector_costs":
            words += " " + lang.say("The gain is an upper bound, since people then chase each year’s luck in pay.")
        sizes = self.edition.rows("meta.lineage", "kind = 'setting' AND name LIKE '%.shock_pct'")
        if row.scenario == "price_shock" and (size := first(sizes, step=row.parts[0].step)):
            change = lang.number(float(size.value), 1, signed=True)
            words += " " + lang.say("The price changes by {change}%, for good.", change=change)
        return words

    def _rows(self, table: str, where: str) -> list[Row]:
        """Of the main estimation. They rest on its transitions, so they share their coverage."""
        main = self.moves[0]
        rows = only(self.edition.rows(f"results.mobility_{table}", where), transitions=main.transitions)
        return [row.joined(main, "coverage", "national") for row in rows]

    def _figure(
        self, name: str, title: str, unit: str, panels: Sequence[Panel], rows: list[Row], columns: str, *notes: str
    ) -> Figure:
        model = model_source(self.edition, self.lang, "mobility", rows)
        moves = self.lang.name("transitions", rows[0].transitions)
        source = self.lang.say("{model}; transitions from {moves}", model=model, moves=moves)
        return Figure(
            name=f"mobility-{name}",
            title=title,
            unit=unit,
            panels=panels,
            rows=rows,
            columns=f"transitions {columns}",
            source=source,
            notes=notes,
        )


def sheets(edition: Edition, lang: Language) -> Iterator[Sheet]:
    if rows := edition.rows("results.mobility_costs"):
        origins, destinations = (in_order("state", split(rows, end)) for end in ("origin", "destination"))

        def cell(origin: str, destination: str) -> Cell | None:
            row = first(rows, origin=origin, destination=destination)
            return row and cell_of(row.cost_in_annual_earnings, 2, doubtful=not row.identified)

        yield Sheet(
            chapter="models",
            tab=lang.say("The cost of each move"),
            title=lang.say("The cost of each move"),
            unit=lang.say("Years of workers’ mean earnings"),
            headings=[lang.say("From ↓") + "  " + lang.say("To →"), *(lang.name("state", s) for s in destinations)],
            lines=[Line(lang.name("state", a), [cell(a, b) for b in destinations]) for a in origins],
            rows=rows,
            source=model_source(edition, lang, "mobility", rows),
            notes=[
                lang.say(
                    "One-off costs for a rural man aged 40 or less without college. "
                    "Staying put and leaving work or school for home cost nothing."
                ),
                *_disagreement(edition, lang),
            ],
        )


SECTION = Section(
    place=80,
    title=lambda lang: lang.say("Mobility costs"),
    blocks=blocks,
    headline=headline,
    sheets=sheets,
    figures=Figures("results.mobility_costs", "cost_rial", lambda lang: lang.say("Mobility cost, rials")),
)
