"""Iran's employment with some of what is known hidden.

python benchmarks/employment_iran.py [--lake DIR]

Without --lake it first reads the real inbox's surveys into a temporary lake, which takes a minute or two.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from employment_cases import scored, scores, truth_of
from harness import real_data, show

from karnama.common.settings.employment import EmploymentSettings
from karnama.data_lake.lake import Lake
from karnama.flows.local import refresh_locally
from karnama.models.employment import Employment, interpolate
from karnama.models.employment.aggregates import is_aggregate
from karnama.models.employment.industries import BROAD_GROUPS, industry_of
from karnama.models.employment.iran import with_value_added
from karnama.models.employment.samples import Sample, with_samples
from karnama.tasks.adapters.employment_samples import national_samples

COUNTED = pd.read_csv(real_data() / "inbox" / "macro" / "employment_benchmarks.csv")
SERIES = {
    str(name): rows.set_index("year")["value"].to_dict()
    for name, rows in pd.read_csv(real_data() / "inbox-extra" / "macro" / "series.csv").groupby("series")
}
LAST_CENSUS, LAST_TOTAL, LAST_YEAR = 1390, 1398, 1403


def run(
    heis: list[Sample], hidden: Callable[[str, int], bool], census: int | None = None, method: str = "auto"
) -> Employment:
    """Without one census, and without the values of series for which `hidden` holds."""
    settings = EmploymentSettings.model_validate({"method": method})
    series = {name: {year: one for year, one in own.items() if not hidden(name, year)} for name, own in SERIES.items()}
    counted = COUNTED.loc[COUNTED["year"] != census].groupby("sector")
    supplied = {str(name): rows.set_index("year")["employed"].to_dict() for name, rows in counted}
    total, aggregates = (
        series["employed_total"],
        {name: series[name] for name in series if is_aggregate(name, settings)},
    )
    sectors = with_value_added(
        with_samples(supplied, heis, settings)[0], series, [total, *aggregates.values()], settings
    )
    return interpolate(sectors, settings, total=total, aggregates=aggregates)


def all_of_the_lfs(name: str, _: int) -> bool:
    return name.startswith("employed")


def shares(name: str, _: int) -> bool:
    return name.startswith("employed_pct")


def at_census(result: Employment, year: int) -> pd.DataFrame:
    rows = result.by_sector.query(f"year == {year} and sector != 'uncategorized'")
    return scored(rows.merge(truth_of(COUNTED))).assign(group="Iran")


def group_shares(result: Employment) -> pd.DataFrame:
    rows = result.by_sector.assign(group=[industry_of(name).group for name in result.by_sector["sector"]])
    persons = rows.pivot_table("employed", "year", "group", aggfunc="sum")
    return 100 * persons.div(persons.sum(axis=1), axis=0)


def share_gaps(result: Employment) -> pd.Series:
    """In points, from the LFS's shares after the last census."""
    published = pd.DataFrame({group: SERIES[f"employed_pct.{group}"] for group in BROAD_GROUPS})
    return pd.Series((group_shares(result) - published).loc[LAST_CENSUS + 1 :].abs().to_numpy().ravel()).dropna()


def everything_known(heis: list[Sample]) -> None:
    result = run(heis, lambda *_: False)
    columns = ["employed", "lower", "upper", "net_jobs", "net_jobs_lower", "net_jobs_upper"]
    total = result.total.set_index("year")
    print(f"\nThe total with everything, in thousands\n{(total.loc[LAST_TOTAL:, columns] / 1000).round().to_string()}")
    last = total.loc[LAST_YEAR]
    show(f"half the band of the total in {LAST_YEAR}", 100 * (last["upper"] / last["employed"] - 1), "%", at_most=6)
    show("largest gap to a published share after the last census", share_gaps(result).max(), "points", at_most=0.05)

    cut = run(heis, lambda name, year: shares(name, year) or (name == "employed_total" and year > 1393))
    rows = cut.total.set_index("year").loc[1394:LAST_TOTAL].assign(lfs=pd.Series(SERIES["employed_total"]))
    print(f"\nThe LFS's total hidden after 1393\n{(rows[[*columns[:3], 'lfs']] / 1000).round().to_string()}")


def worth_of_the_heis(heis: list[Sample]) -> None:
    table = {}
    for known, hidden in (("with the totals", shares), ("no totals", all_of_the_lfs)):
        for name, samples, method in (
            ("constant growth", [], "constant_growth"),
            ("auto", [], "auto"),
            ("auto + HEIS", heis, "auto"),
        ):
            result = run(samples, hidden, LAST_CENSUS, method)
            rows = at_census(result, LAST_CENSUS)
            table[known, name] = {
                "error_pct": rows["error_pct"].mean(),
                "weighted_error_pct": 100 * (rows["employed"] - rows["truth"]).abs().sum() / rows["truth"].sum(),
                "sectors_covered_of_12": (rows["covered_pct"] > 0).sum(),
                "total_error_pct": 100 * (rows["employed"].sum() / rows["truth"].sum() - 1),
                "farm_error_pct": rows.set_index("sector")["error_pct"]["agriculture"],
                "later_share_gap": share_gaps(result).mean(),
            }
    print(f"\nThe census of {LAST_CENSUS} and the LFS's shares hidden\n{pd.DataFrame(table).T.round(1).to_string()}")


def without_the_total(heis: list[Sample]) -> None:
    table = {}
    for name, samples, hidden in (
        ("auto", [], all_of_the_lfs),
        ("auto + HEIS", heis, all_of_the_lfs),
        ("auto + HEIS + ILO", heis, lambda name, year: all_of_the_lfs(name, year) and name != "employed_ilo"),
    ):
        result = run(samples, hidden)
        total = result.total.set_index("year")[["employed", "lower", "upper"]] / 1e6
        jobs = total["employed"][LAST_TOTAL] - total["employed"][LAST_CENSUS]
        table[name] = {**total.loc[LAST_TOTAL], "new_jobs": jobs, "share_gap": share_gaps(result).mean()}
    first, last = (SERIES["employed_total"][year] / 1e6 for year in (LAST_CENSUS, LAST_TOTAL))
    table["the LFS"] = {"employed": last, "new_jobs": last - first}
    print(f"\nMillions in {LAST_TOTAL}, with the LFS hidden\n{pd.DataFrame(table).T.round(2).to_string()}")


def inner_censuses() -> None:
    years, table = sorted(set(COUNTED["year"]))[1:-1], {}
    for method in ("constant_growth", "auto", "log_model", "monotone_spline", "denton"):
        table[method] = pd.concat([at_census(run([], all_of_the_lfs, year, method), year) for year in years])
    rows = {method: scores(own, table["constant_growth"]).iloc[0, :3] for method, own in table.items()}
    print(f"\nEach inner census hidden in turn, with value added alone\n{pd.DataFrame(rows).T.round(2).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lake", type=Path, metavar="DIR", help="a lake that holds the real inbox")
    lake = parser.parse_args().lake
    with tempfile.TemporaryDirectory() as folder:
        if lake is None:
            refresh_locally(real_data() / "inbox", lake := Path(folder, "lake"), models="none")
        heis = national_samples(Lake(lake).snapshot(), ["heis"])[0]
    everything_known(heis)
    worth_of_the_heis(heis)
    without_the_total(heis)
    inner_censuses()


if __name__ == "__main__":
    main()
