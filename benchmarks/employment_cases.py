"""Countries whose employment is known in every year, with all but one year in ten hidden.

The data is the GGDC 10-Sector Database (Timmer, de Vries and de Vries).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from harness import real_data

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment import Sector
from karnama.models.employment.constants import DEFAULT, Constants
from karnama.models.employment.estimate import estimate

REAL, BOTH = ("va_real",), ("va_real", "va_nominal")


@dataclass(frozen=True)
class Case:
    country: str
    sectors: list[Sector]
    truth: pd.DataFrame  # sector, year, truth


def cases(indicators: Sequence[str], *, beyond: int = 0, path: str | None = None) -> list[Case]:
    """Each country with each of the ten possible sets of benchmark years, and `beyond` years to extrapolate."""
    data = pd.read_csv(path or real_data() / "reference" / "ggdc_annual.csv").query("employed > 0")
    made = []
    for country, rows in data.groupby("country"):
        by_sector = {str(name): own.set_index("year") for name, own in rows.groupby("sector")}
        truth = rows.rename(columns={"employed": "truth"}).loc[:, ["sector", "year", "truth"]]
        for offset in range(10):
            sectors = []
            for name, own in by_sector.items():
                counted = [year for year in own.index if year % 10 == offset and year + beyond <= own.index.max()]
                if len(counted) > 1:
                    sectors.append(
                        Sector(
                            name=name,
                            benchmarks=own["employed"][counted].to_dict(),
                            indicators={column: own[column][own[column] > 0].to_dict() for column in indicators},
                            years=range(counted[0], counted[-1] + beyond + 1),
                        )
                    )
            if sectors:
                made.append(Case(str(country), sectors, truth))
    return made


def hidden_years(some: Sequence[Case], method: str = "auto", c: Constants = DEFAULT, **settings: bool) -> pd.DataFrame:
    """The estimates of hidden years beside the truth, with `error` in % and `covered`. Total is the sum of sectors."""
    chosen, frames = EmploymentSettings.model_validate({"method": method, **settings}), []
    for case in some:
        result = estimate(case.sectors, chosen, {}, {}, c)
        total = result.total.merge(case.truth.groupby("year", as_index=False)["truth"].sum()).assign(sector="Total")
        frames.append(pd.concat([result.by_sector.merge(case.truth), total]).assign(country=case.country))
    rows = pd.concat(frames, ignore_index=True).query("not is_benchmark")
    return rows.assign(
        error=100 * (rows["employed"] / rows["truth"] - 1).abs(),
        covered=rows["truth"].between(rows["lower"], rows["upper"]),
    )


def by_country(rows: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """Mean error, its ratio to the baseline's, and coverage, over the sectors of each country and of all."""
    rows = rows.assign(baseline=baseline["error"]).query("sector != 'Total'")
    means = pd.concat([rows, rows.assign(country="all")]).groupby("country")[["error", "baseline", "covered"]].mean()
    return pd.DataFrame(
        {
            "error_pct": means["error"],
            "ratio": means["error"] / means["baseline"],
            "covered_pct": 100 * means["covered"],
        }
    )
