"""The yearly net job creation that Amini, Neshat and Eslahchi print, beside ours."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ...common.phrases import Phrase, joined
from .estimate import Employment


class Figure(NamedTuple):
    sector: str | None  # None is the total
    which: Literal["lowest", "highest", "in"]
    first: int
    last: int
    thousands: float
    year: int


FIGURES = (
    Figure(None, "lowest", 1336, 1375, 49.6, 1340),
    Figure(None, "highest", 1336, 1375, 620.1, 1369),
    Figure(None, "lowest", 1376, 1385, 272.6, 1377),
    Figure(None, "highest", 1376, 1385, 739, 1381),
    Figure(None, "in", 1370, 1370, 549, 1370),
    Figure("agriculture", "lowest", 1336, 1375, -143.8, 1355),
    Figure("agriculture", "highest", 1336, 1375, 61, 1374),
    Figure("manufacturing", "lowest", 1336, 1375, -64.4, 1358),
    Figure("manufacturing", "highest", 1336, 1375, 204.4, 1375),
    Figure("construction", "lowest", 1336, 1375, -14.2, 1345),
    Figure("construction", "highest", 1336, 1375, 276.9, 1354),
    Figure("trade_hotels_restaurants", "lowest", 1336, 1375, -12.7, 1342),
    Figure("trade_hotels_restaurants", "highest", 1336, 1375, 193.1, 1374),
    Figure("services_public_social", "lowest", 1336, 1375, -76.8, 1374),
    Figure("services_public_social", "highest", 1336, 1375, 308.1, 1358),
)
_SECTORS = {
    None: Phrase("total"),
    "agriculture": Phrase("agriculture"),
    "manufacturing": Phrase("manufacturing"),
    "construction": Phrase("construction"),
    "trade_hotels_restaurants": Phrase("trade hotels restaurants"),
    "services_public_social": Phrase("services public social"),
}
WHY = Phrase("The study's indicators, and its curves before 1375, are not at hand: compare the size, not the digits.")


def replicate(ours: Employment, spline: Employment, *, synthetic: bool) -> pd.DataFrame:
    """The rows of results.replication. `spline` is the same data through the study's monotone spline."""
    rows = []
    for figure in FIGURES:
        found, by_spline = _find(figure, ours), _find(figure, spline)
        if found is None or by_spline is None:
            reproduced, note = np.nan, Phrase("The benchmarks do not cover this sector in these years.")
        elif synthetic:
            reproduced, note = found[0], Phrase("Ours comes from synthetic data, and is no test of the study.")
        else:
            years = Phrase("The study's falls in {theirs}, ours in {ours}.", theirs=figure.year, ours=found[1])
            curve = Phrase("Its monotone spline, guarded, gives {jobs:.1f} on our indicators.", jobs=by_spline[0])
            reproduced, note = found[0], joined([None if figure.which == "in" else years, curve, WHY], " ")
        name = _name(figure)
        rows.append(("employment", name, float(figure.thousands), reproduced, reproduced - figure.thousands, note))
    return pd.DataFrame(rows, columns=["study", "figure", "published", "reproduced", "gap", "note"])


def _name(figure: Figure) -> Phrase:
    span = {
        "in": Phrase("in {year}", year=figure.year),
        "lowest": Phrase("lowest of {first}-{last}", first=figure.first, last=figure.last),
        "highest": Phrase("highest of {first}-{last}", first=figure.first, last=figure.last),
    }[figure.which]
    return Phrase("Net job creation, {sector}, {span} (thousands)", sector=_SECTORS[figure.sector], span=span)


def _find(figure: Figure, result: Employment) -> tuple[float, int] | None:
    rows = result.by_sector.loc[result.by_sector["sector"] == figure.sector] if figure.sector else result.total
    rows = rows.loc[~rows["is_extrapolated"]].set_index("year")
    jobs = rows["net_jobs"].reindex(range(figure.first, figure.last + 1)).to_numpy() / 1000
    if np.isnan(jobs).any():
        return None
    at = int(jobs.argmin() if figure.which == "lowest" else jobs.argmax())
    return float(jobs[at]), figure.first + at
