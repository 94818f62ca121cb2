"""Earnings, pay and income in constant prices."""

from collections.abc import Mapping

import pandas as pd

from ...common.findings import Finding, note
from ...common.phrases import Phrase, joined

__all__ = ["REAL", "price_caveat", "price_levels", "real_figures"]

# The indicator in constant prices that goes with each in current ones.
REAL = {
    f"{average}_{what}_rial": f"{average}_real_{what}_rial"
    for what in ("earnings", "monthly_pay", "hourly_pay", "household_income")
    for average in ("mean", "median")
}


def price_levels(cpi: Mapping[int, float], price_year: int, years: list[int]) -> tuple[dict[int, float], list[Finding]]:
    """Each year's prices over those of `price_year`, where both are known."""
    prices = {year: index for year, index in cpi.items() if index > 0}
    findings = []
    if lacking := sorted({price_year, *years} - set(prices)):
        lost = (
            Phrase("there are no real earnings")
            if price_year in lacking
            else Phrase("those years have no real earnings")
        )
        message = Phrase("core.series has no cpi for {years}, so {lost}.", years=joined(lacking), lost=lost)
        findings.append(note("figures_left_out", message, table="results.labour_indicators"))
    known = [year for year in years if year in prices and price_year in prices]
    return {year: prices[year] / prices[price_year] for year in known}, findings


def price_caveat(price_year: int, deflator: str) -> Phrase:
    return joined([Phrase("In {year} prices.", year=price_year), deflator], " ")


def real_figures(
    nominal: pd.DataFrame, cpi: Mapping[int, float], price_year: int, deflator: str
) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows of results.labour_indicators in the prices of `price_year`. The index is taken as exact.

    `deflator` is the sentence that names it and its calendar.
    """
    levels, findings = price_levels(cpi, price_year, nominal["year"].unique().tolist())
    level = nominal["year"].map(levels).astype(float)
    said, prices = nominal["caveat"].fillna(""), price_caveat(price_year, deflator)
    real = nominal.assign(
        indicator=nominal["indicator"].map(REAL),
        estimate=nominal["estimate"] / level,
        std_error=nominal["std_error"] / level,
        caveat=said.map({text: joined([prices, text], " ") for text in said.unique()}),
    )
    return real.dropna(subset="estimate"), findings
