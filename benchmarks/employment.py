"""Accuracy of every employment method on hidden years, and the speed of 1,000 series beside tsdisagg.

python benchmarks/employment.py [--only accuracy|speed] [--data CSV]
"""

import argparse
import sys
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from employment_cases import REAL, Case, cases, hidden_years, scores
from harness import run_command, show, show_machine, timed

from karnama.common.settings.employment import METHODS, EmploymentSettings
from karnama.models.employment import Sector, interpolate

SERIES, PEER_SERIES = 1000, 50
YEARS = range(1960, 2011)
KNOWN = {"the total": ("total",), "the total and the shares of two broad groups": ("total", "industry", "services")}


def accuracy(path: str | None) -> None:
    real = cases(REAL, path=path)
    rows = {method: hidden_years(real, method) for method in METHODS}
    rows["monotone_spline, unguarded"] = hidden_years(real, "monotone_spline", guard=False)
    rows["auto, no indicator"] = hidden_years(cases((), path=path))
    rows["auto, sectors without names"] = hidden_years([without_names(case) for case in real])
    baseline = rows["constant_growth"]
    print("\nOne benchmark in ten years, at each of the ten offsets; each country on its own; real value added")
    print(pd.concat({name: scores(own, baseline) for name, own in rows.items()}).round(2).to_string())
    print(f"\nauto\n{scores(rows['auto'], baseline, 'country').round(2).to_string()}")

    print("\nauto, told more about every year")
    told = {name: scores(hidden_years(real, known=known), baseline) for name, known in KNOWN.items()}
    print(pd.concat(told).iloc[:, :4].round(2).to_string())


def without_names(case: Case) -> Case:
    names = {sector.name: f"sector {index}" for index, sector in enumerate(case.sectors)}
    sectors = [replace(sector, name=names[sector.name]) for sector in case.sectors]
    return replace(case, sectors=sectors, truth=case.truth.replace({"sector": names}))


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
    if args.only != "accuracy":
        speed()
