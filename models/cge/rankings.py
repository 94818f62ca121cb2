"""Whether the order in which households gain or lose survives the draws."""

import re

import pandas as pd

from .measures import ALL

COLUMNS = ["variable", "households", "best", "worst", "gap_pct", "ends_kept_pct", "ranking_kept_pct", "survives"]
SAME_RANKING = 0.8  # Spearman's correlation with the central ranking
FIRM_PCT = 90
_RANKED = ("welfare", "consumption", "welfare_per_head", "consumption_per_head", "stayers_income")


def rankings(draws: pd.DataFrame) -> pd.DataFrame:
    """From `solve_draws`. Numbered households, such as urban_01 to urban_10, are ranked among themselves."""
    rows, own = [], draws.loc[draws["variable"].isin(_RANKED) & (draws["sector"] != ALL)]
    groups = {name: found[1] if (found := re.fullmatch(r"(.+)_\d+", name)) else ALL for name in set(own["sector"])}
    for (variable, households), group in own.groupby(["variable", own["sector"].map(groups)]):
        central = group.groupby("sector")["central_pct"].first()
        if len(central) < 2:
            continue
        drawn = group.pivot(index="draw", columns="sector", values="change_pct")
        best, worst = str(central.idxmax()), str(central.idxmin())
        ends = 100 * (drawn[best] > drawn[worst]).mean()
        # Spearman's formula, which needs no care where all households fare alike.
        squares, count = ((drawn.rank(axis=1) - central.rank()) ** 2).sum(axis=1), len(central)
        kept = 100 * (1 - 6 * squares / (count**3 - count) >= SAME_RANKING).mean()
        gap = central[best] - central[worst]
        rows.append((variable, households, best, worst, gap, ends, kept, min(ends, kept) >= FIRM_PCT))
    return pd.DataFrame(rows, columns=COLUMNS)
