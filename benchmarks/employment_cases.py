"""Countries whose employment is known in every year, with all but one year in ten hidden.

The rich ones are from the GGDC 10-Sector Database (Timmer, de Vries and de Vries), the developing ones from the
GGDC/UNU-WIDER Economic Transformation Database (de Vries and others).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from harness import real_data

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment import Sector, interpolate
from karnama.models.employment.constants import DEFAULT, Constants
from karnama.models.employment.industries import industry_of

REAL, BOTH = ("va_real",), ("va_real", "va_nominal")
FILES = {"rich": "ggdc_annual.csv", "developing": "etd_annual.csv"}


@dataclass(frozen=True)
class Case:
    group: str
    country: str
    sectors: list[Sector]
    truth: pd.DataFrame  # sector, year, truth, true_jobs; with a sector called Total


def cases(
    indicators: Sequence[str], *, every: int = 10, beyond: int = 0, broad: bool = False, path: str | None = None
) -> list[Case]:
    """Each country with each possible set of benchmark years, and `beyond` years to extrapolate.

    With `broad`, its sectors are added up to agriculture, industry and services.
    """
    files = (
        {"given": Path(path)} if path else {group: real_data() / "reference" / name for group, name in FILES.items()}
    )
    data = pd.concat([pd.read_csv(file).assign(group=group) for group, file in files.items()]).query("employed > 0")
    made = []
    for _, rows in data.groupby("country", sort=False):
        rows = in_broad_groups(rows) if broad else rows
        by_sector = {str(name): own.set_index("year") for name, own in rows.groupby("sector")}
        truth = truth_of(rows)
        for offset in range(every):
            sectors = []
            for name, own in by_sector.items():
                counted = [year for year in own.index if year % every == offset and year + beyond <= own.index.max()]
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
                made.append(Case(rows["group"].iloc[0], rows["country"].iloc[0], sectors, truth))
    return made


def in_broad_groups(rows: pd.DataFrame) -> pd.DataFrame:
    whole = rows.loc[rows.groupby("year")["sector"].transform("size") == rows["sector"].nunique()]
    whole = whole.assign(sector=[industry_of(name).group for name in whole["sector"]])
    return whole.groupby(["group", "country", "sector", "year"]).sum(skipna=False).reset_index()


def truth_of(rows: pd.DataFrame) -> pd.DataFrame:
    wide = rows.pivot(index="year", columns="sector", values="employed")
    wide = wide.assign(Total=wide.sum(axis=1)).reindex(range(rows["year"].min(), rows["year"].max() + 1))
    wide = wide.rename_axis(index="year", columns="sector")
    return pd.DataFrame({"truth": wide.stack(), "true_jobs": wide.diff().stack()}).reset_index().dropna(subset="truth")


def hidden_years(
    some: Sequence[Case],
    method: str = "auto",
    constants: Mapping[str, Constants] | None = None,
    *,
    known: Sequence[str] = (),
    **settings: bool,
) -> pd.DataFrame:
    """The estimates of hidden years beside the truth.

    `constants` are by country; by default the shipped ones. `known` names the total, or groups whose share is given.
    """
    chosen, frames = EmploymentSettings.model_validate({"method": method, **settings}), []
    for case in some:
        total, shares = _sums(case, known) if known else ({}, {})
        c = constants[case.country] if constants else DEFAULT
        result = interpolate(case.sectors, chosen, total=total, aggregates=shares, constants=c)
        rows = pd.concat([result.by_sector, result.total.assign(sector="Total")]).merge(case.truth)
        frames.append(rows.assign(group=case.group, country=case.country))
    return scored(pd.concat(frames, ignore_index=True).query("not is_benchmark"))


def _sums(case: Case, known: Sequence[str]) -> tuple[dict[int, float], dict[str, dict[int, float]]]:
    """The true total and shares of the case's sectors, in the years that all of them have."""
    wide = case.truth.pivot(index="year", columns="sector", values="truth")
    wide = wide.loc[:, [sector.name for sector in case.sectors]].dropna()
    total, groups = wide.sum(axis=1), wide.T.groupby(lambda name: industry_of(name).group).sum().T
    shares = {f"employed_pct.{group}": (100 * groups[group] / total).to_dict() for group in known if group in groups}
    return total.to_dict() if "total" in known else {}, shares


def scored(rows: pd.DataFrame) -> pd.DataFrame:
    slack = 1e-9 * rows["truth"]  # a band of no width misses by rounding alone
    jobs_covered = rows["true_jobs"].between(rows["net_jobs_lower"] - slack, rows["net_jobs_upper"] + slack)
    return rows.assign(
        error_pct=100 * (rows["employed"] / rows["truth"] - 1).abs(),
        covered_pct=100 * rows["truth"].between(rows["lower"] - slack, rows["upper"] + slack),
        jobs_covered_pct=(100 * jobs_covered).where(rows["true_jobs"].notna()),
    )


def scores(rows: pd.DataFrame, baseline: pd.DataFrame, by: str | list[str] = "group") -> pd.DataFrame:
    """Over sectors: the mean error, its ratio to the baseline's, and coverage. Then the coverage of the total."""
    rows, coverage = rows.assign(baseline=baseline["error_pct"].to_numpy()), ["covered_pct", "jobs_covered_pct"]
    means = pd.DataFrame(rows.query("sector != 'Total'").groupby(by)[["error_pct", "baseline", *coverage]].mean())
    means.insert(1, "ratio", means["error_pct"] / means.pop("baseline"))
    return means.join(rows.query("sector == 'Total'").groupby(by)[coverage].mean().add_prefix("total_"))
