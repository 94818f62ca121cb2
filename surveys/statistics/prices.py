"""Earnings in constant prices."""

import pandas as pd

from ...common.findings import Finding, note

__all__ = ["NOMINAL_EARNINGS", "real_earnings"]

NOMINAL_EARNINGS = ("mean_earnings_rial", "median_earnings_rial")


def real_earnings(
    nominal: pd.DataFrame, cpi: pd.Series, price_year: int, deflator: str
) -> tuple[pd.DataFrame, list[Finding]]:
    """Rows of results.labour_indicators in the prices of `price_year`. `cpi` is indexed by year, and taken as exact.

    `deflator` is the sentence that names the index and its calendar.
    """
    prices = cpi.loc[cpi > 0]
    findings = []
    if lacking := sorted({price_year, *nominal["year"].tolist()} - set(prices.index)):
        lost = "there are no real earnings" if price_year in lacking else "those years have no real earnings"
        message = f"core.series has no cpi for {', '.join(map(str, lacking))}, so {lost}."
        findings.append(note("figures_left_out", message, table="results.labour_indicators"))
    level = prices.reindex(nominal["year"]).to_numpy(float) / prices.reindex([price_year]).to_numpy(float)
    real = nominal.assign(
        indicator=nominal["indicator"].str.replace("_earnings", "_real_earnings"),
        estimate=nominal["estimate"] / level,
        std_error=nominal["std_error"] / level,
        caveat=(f"In {price_year} prices. {deflator} " + nominal["caveat"].fillna("")).str.strip(),
    )
    return real.dropna(subset="estimate"), findings
