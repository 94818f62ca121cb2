"""Small synthetic inputs that show the form of each file that a user supplies."""

import pandas as pd

from . import macro
from .aggregates import YEARS
from .economy import DEFAULT_SEED, Economy

__all__ = ["example_files"]

# The surveys' years, and enough of the projection for a scenario.
POPULATION_YEARS = range(1380, 1421)
SECTORS = ("agriculture", "manufacturing", "construction")

GUIDE = """\
# Example inputs

Every figure here is synthetic. The files show the form of your own; do not cite them.

| File | Use |
|---|---|
| `macro/series_synthetic.csv` | Annual series, for `inbox/macro` |
| `macro/employment_benchmarks_synthetic.csv` | Counted employment by sector, for `inbox/macro` |
| `macro/population_synthetic.csv` | Population by age and sex, for `inbox/macro` |
| `interpolate_synthetic.csv` | `karnama interpolate interpolate_synthetic.csv --out employment.csv` |
| `nairu_synthetic.csv` | `karnama nairu nairu_synthetic.csv --out nairu.csv` |

A table made from an inbox file with "synthetic" in its name is marked as synthetic.
"""


def example_files() -> dict[str, str]:
    """The text of each example, by its path."""
    economy = Economy(seed=DEFAULT_SEED)
    tables = {f"macro/{name}": table for name, table in macro.tables(economy.aggregates, economy.sectors).items()}
    tables["macro/population"] = tables["macro/population"].loc[lambda rows: rows["year"].isin(POPULATION_YEARS)]
    tables |= {"interpolate": _interpolation_input(economy), "nairu": _nairu_input(economy)}
    return {"README.md": GUIDE} | {f"{name}_synthetic.csv": macro.as_csv(table) for name, table in tables.items()}


def _interpolation_input(economy: Economy) -> pd.DataFrame:
    years, truth = pd.Index(range(1345, 1391)), economy.sectors
    sectors = [
        pd.DataFrame(
            {
                "sector": sector,
                "year": years,
                "employed": truth.employed[sector][years].round().where(years.isin(macro.BENCHMARK_YEARS)),
                "value_added": truth.value_added[sector][years].round(),
            }
        )
        for sector in SECTORS
    ]
    return pd.concat(sectors)


def _nairu_input(economy: Economy) -> pd.DataFrame:
    truth = economy.aggregates
    return pd.DataFrame(
        {
            "period": YEARS,
            "gdp_real": truth.gdp_real.round(),
            "cpi": truth.cpi,
            "unemployment_pct": truth.unemployment_pct.round(1),
        }
    )
