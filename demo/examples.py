"""Small synthetic inputs that show the form of each file that a user supplies."""

import pandas as pd

from . import macro
from .aggregates import YEARS
from .economy import DEFAULT_SEED, Economy

__all__ = ["example_files"]

# The surveys' years, and enough of the projection for a scenario.
POPULATION_YEARS = range(1380, 1421)
SECTORS = ("agriculture", "manufacturing", "construction")

# Payments from column to row. Households spend one unit more than they receive, for `karnama balance` to mend.
MATRIX = """\
account,sector.goods,sector.services,skilled_labour,unskilled_labour,capital,household,government,tax,savings,world
sector.goods,120,60,,,,151,10,,90,70
sector.services,70,50,,,,210,70,,30,10
skilled_labour,60,130,,,,,,,,
unskilled_labour,40,30,,,,,,,,
capital,130,140,,,,,,,,
household,,,190,70,230,,10,,,
government,,,,,40,,,70,,
tax,10,10,,,,50,,,,
savings,,,,,,90,20,,,10
world,70,20,,,,,,,,
"""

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
| `matrix_synthetic.csv` | `karnama balance matrix_synthetic.csv --out balanced.csv` |
| | Then `karnama cge --matrix balanced.csv --unskilled 10 --out cge.csv` |

A table made from an inbox file with "synthetic" in its name is marked as synthetic.
"""


def example_files() -> dict[str, str]:
    """The text of each example, by its path."""
    economy = Economy(seed=DEFAULT_SEED)
    tables = {f"macro/{name}": table for name, table in macro.tables(economy.aggregates, economy.sectors).items()}
    population = tables["macro/population"]
    tables["macro/population"] = population[population["year"].isin(POPULATION_YEARS)]
    tables |= {"interpolate": _interpolation_input(economy), "nairu": _nairu_input(economy)}
    files = {f"{name}_synthetic.csv": macro.as_csv(table) for name, table in tables.items()}
    return {"README.md": GUIDE, "matrix_synthetic.csv": MATRIX, **files}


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
