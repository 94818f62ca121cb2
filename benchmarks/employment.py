"""Accuracy of every employment method on hidden years, and the speed of 1,000 series beside tsdisagg.

python benchmarks/employment.py [--only accuracy|speed] [--data CSV]
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from employment_cases import BOTH, REAL, Case, by_country, cases, hidden_years
from harness import real_data, run_command, show, show_machine, timed

from karnama.common.settings.employment import METHODS, EmploymentSettings
from karnama.models.employment import Sector, interpolate
from karnama.models.employment.iran import default_indicators

SERIES, PEER_SERIES = 1000, 50
YEARS = range(1960, 2011)


def accuracy(path: str | None) -> None:
    real = cases(REAL, path=path)
    baseline = hidden_years(real, "constant_growth")
    print("\nOne benchmark in ten years, at each of the ten offsets; each country on its own; real value added")
    scores = {method: by_country(hidden_years(real, method), baseline).loc["all"] for method in METHODS}
    scores["monotone_spline, unguarded"] = by_country(hidden_years(real, "monotone_spline", guard=False), baseline).loc[
        "all"
    ]
    print(pd.DataFrame(scores).T.round(3).to_string())

    for name, indicators in (("real value added", REAL), ("real and nominal value added", BOTH), ("no indicator", ())):
        rows = hidden_years(cases(indicators, path=path))
        table = by_country(rows, baseline)
        print(f"\nauto with {name}\n{table.round(3).to_string()}")
        ratio, covered = table.loc["all", ["ratio", "covered_pct"]]
        show("error as a share of constant growth's", ratio, at_most=0.97 if indicators else None)
        show("90% bands cover", covered, "%", at_least=80, at_most=97)
        show("90% bands of the total cover", 100 * rows.query("sector == 'Total'")["covered"].mean(), "%")

    ahead = cases(REAL, beyond=10, path=path)
    auto, plain = (hidden_years(ahead, method).query("is_extrapolated") for method in ("auto", "constant_growth"))
    print(f"\nauto, up to ten years past the last benchmark\n{by_country(auto, plain).round(3).to_string()}")


def iran() -> None:
    """Iran's years between censuses are unknown, so each inner census is hidden in turn, in all sectors at once."""
    macro = real_data() / "inbox" / "macro"
    counted = pd.read_csv(macro / "employment_benchmarks.csv").query("sector != 'uncategorized'")
    series = {
        str(name): rows.set_index("year")["value"].to_dict()
        for name, rows in pd.read_csv(macro / "series.csv").groupby("series")
    }
    some = []
    for year in sorted(set(counted["year"]))[1:-1]:
        sectors = [
            Sector(
                name=str(name),
                benchmarks=rows.set_index("year")["employed"].drop(year).to_dict(),
                indicators=default_indicators(str(name), series),
            )
            for name, rows in counted.groupby("sector")
        ]
        some.append(Case(str(year), sectors, counted.rename(columns={"employed": "truth"})))
    baseline = hidden_years(some, "constant_growth")
    print("\nIran, each inner census left out in turn")
    methods = ("constant_growth", "auto", "log_model", "monotone_spline", "denton")
    scores = {method: by_country(hidden_years(some, method), baseline).loc["all"] for method in methods}
    print(pd.DataFrame(scores).T.round(3).to_string())


def speed() -> None:
    from tsdisagg import disaggregate_series

    rng = np.random.default_rng(0)
    output = rng.normal(0.03, 0.04, (SERIES, len(YEARS))).cumsum(axis=1)
    employed, output = 1e5 * np.exp(0.4 * output + rng.normal(0, 0.015, output.shape).cumsum(axis=1)), np.exp(output)
    sectors = [
        Sector(
            name=f"s{index}",
            benchmarks=dict(zip(YEARS[::10], employed[index, ::10].tolist(), strict=True)),
            indicators={"output": dict(zip(YEARS, output[index].tolist(), strict=True))},
        )
        for index in range(SERIES)
    ]
    print(f"\n{SERIES} synthetic series of {len(YEARS)} years, with bands")
    for method in ("auto", "denton", "chow_lin", "monotone_spline"):
        settings = EmploymentSettings.model_validate({"method": method})
        show(method, timed(lambda settings=settings: interpolate(sectors, settings))[0], "s", at_most=10)

    with tempfile.TemporaryDirectory() as folder:
        given, out = Path(folder, "in.csv"), Path(folder, "out.csv")
        counted = np.where(np.arange(len(YEARS)) % 10, np.nan, employed)
        index = pd.MultiIndex.from_product([[sector.name for sector in sectors], YEARS], names=["sector", "year"])
        pd.DataFrame({"employed": counted.ravel(), "output": output.ravel()}, index).to_csv(given)
        seconds, _ = run_command([sys.executable, "-m", "karnama.cli", "interpolate", given, "--out", out])
        show("karnama interpolate, from start to file", seconds, "s", at_most=10)

    # tsdisagg knows only calendar frequencies, so it gets a problem of the same size: 52 quarters of 13 years.
    quarters, years = (pd.date_range("1960", periods=count, freq=freq) for count, freq in ((52, "QS"), (13, "YS")))

    def peer(method: str) -> None:
        for index in range(PEER_SERIES):
            low = pd.DataFrame({"y": employed[index, ::4]}, years)
            high = pd.DataFrame({"x": np.append(output[index], output[index, -1])}, quarters)
            high = high.assign(intercept=1.0) if method == "chow-lin" else high
            disaggregate_series(low, high, agg_func="first", method=method, verbose=False)

    with warnings.catch_warnings(action="ignore"):
        for method in ("denton-cholette", "chow-lin"):
            seconds, _ = timed(lambda method=method: peer(method))
            show(f"tsdisagg {method}, no bands; scaled up from {PEER_SERIES}", seconds * SERIES / PEER_SERIES, "s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("accuracy", "speed"))
    parser.add_argument(
        "--data", metavar="CSV", help="other countries: country, sector, year, employed, va_real, va_nominal"
    )
    args = parser.parse_args()
    show_machine()
    if args.only != "speed":
        accuracy(args.data)
        if not args.data:
            iran()
    if args.only != "accuracy":
        speed()
