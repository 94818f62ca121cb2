"""Results that are absurd on their face, and their likely cause."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ...common.phrases import Phrase, joined
from ...common.settings.cge import Scenario
from .benchmark import GOVERNMENT, SAVINGS
from .economy import Economy
from .measures import ALL

MOST_TIMES_THE_SHOCK = 4  # under constant returns, more of every factor moves a total by just the shock
MOST_TIMES_THE_RATE = 3  # of unemployment, up or down
THIN = 0.25  # of all saving
NEGLIGIBLE = 1e-3  # of all saving, for the government's purchases
_TOTALS = {
    "gdp": Phrase("GDP"),
    "consumption": Phrase("consumption"),
    "investment": Phrase("investment"),
    "welfare": Phrase("welfare"),
}
_WAGES = {"unskilled_wage": Phrase("the real unskilled wage"), "skilled_wage": Phrase("the real skilled wage")}
_JOBLESS = {
    "unskilled_unemployment": Phrase("unskilled unemployment"),
    "skilled_unemployment": Phrase("skilled unemployment"),
}


class Absurdity(NamedTuple):
    code: str
    text: Phrase


def absurdity(economy: Economy, scenario: Scenario, found: Mapping[tuple[str, str], float]) -> Absurdity | None:
    shock = _size(scenario)
    name = max(_TOTALS, key=lambda name: abs(found.get((name, ALL), 0)))
    if shock and abs(change := found[name, ALL]) > MOST_TIMES_THE_SHOCK * shock:
        code, cause = _cause(economy)
        text = Phrase(
            "Do not quote this: {total} changes by {change:+.3g}% after a shock of {shock:g}%. {cause}",
            total=_TOTALS[name],
            change=change,
            shock=shock,
            cause=cause,
        )
        return Absurdity(code, text)
    prices = 100 + found["consumer_prices", ALL]
    for name, words in _WAGES.items():
        wage = max((100 + found.get((name, ALL), prices - 100)) / prices, 1e-12)
        if not 0.5 <= wage <= 2 and abs(math.log(wage)) > 2 * math.log1p(shock / 100):
            cause = (
                Phrase(
                    "The likely cause is that the skills can hardly replace each other; use the recommended "
                    "calibration."
                )
                if scenario.elasticities.get("skills", 0) < 1
                else Phrase("The shock is too far from the benchmark for its elasticities to hold.")
            )
            text = Phrase(
                "Do not quote this: {wage} changes by {change:+.0f}%. {cause}",
                wage=words,
                change=100 * (wage - 1),
                cause=cause,
            )
            return Absurdity("wage_collapse", text)
    for name, words in _JOBLESS.items():
        # Only the recommended calibration has a change in these rates.
        if change := found.get((f"{name}_change", ALL)):
            after, before = found[name, ALL], found[name, ALL] - change
            if before > 1e-6 and not 1 / MOST_TIMES_THE_RATE <= after / before <= MOST_TIMES_THE_RATE:
                text = Phrase(
                    "Do not quote this: {rate} goes from {before:.1f}% to {after:.1f}%. The likely cause is a shock "
                    "far beyond those for which the wage curve was measured.",
                    rate=words,
                    before=before,
                    after=after,
                )
                return Absurdity("beyond_wage_curve", text)
    return None


def _size(scenario: Scenario) -> float:
    """In percent: the largest change in a factor, and that of each policy."""
    factors = max(map(abs, (scenario.skilled_pct, scenario.unskilled_pct, scenario.capital_pct)))
    rates = (
        max(map(abs, given.values()), default=0) for given in (scenario.wage_subsidy_pct, scenario.product_tax_pct)
    )
    return factors + sum(rates) + abs(scenario.tariff_change_pct) + max((scenario.wage_floor_pct or 0) - 100, 0)


def _cause(economy: Economy) -> tuple[str, Phrase]:
    data = economy.data
    invested = sum(value for value in data.paid(SAVINGS, "product").values() if value > 0)
    saved = sum(max(value, 0) for value in data.received(SAVINGS, *set(data.sam.roles.values())).values())
    if not 0 < invested < THIN * saved:
        return "outsized", Phrase(
            "The likely cause is a total that is a small difference of large cells; check the matrix's roles."
        )
    thin = Phrase(
        "Investment is only {share:.2g}% of saving in this matrix, and takes up all of its change, since what is lent "
        "abroad is fixed.",
        share=100 * invested / saved,
    )
    if sum(data.paid(GOVERNMENT, "product").values()) < NEGLIGIBLE * saved:
        cause = Phrase(
            "The likely cause is that the matrix has next to no government, so that income which leaves as taxes or "
            "public revenue counts as households' saving. Add those payments."
        )
        return "no_government", joined([thin, cause], " ")
    return "thin_saving", joined([thin, Phrase("Check the accounts with the roles savings and world.")], " ")
