"""The mobility model: the solver's accuracy, recovery from synthetic raw files, and the real estimation.

python benchmarks/mobility.py [solver] [recovery] [real] [--lake DIR] [--seeds N] [--scale N] [--keep DIR]

`real` needs a lake of the real inbox: the one named, which is only read, or else one that it builds.
`recovery` keeps each seed's moments in the folder --keep, and uses those that it finds there.
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from harness import real_data, run_command, show, show_machine, timed

from karnama.common.settings import Settings
from karnama.common.settings.mobility import EstimationSettings, ModelSettings, MomentSettings
from karnama.data_lake.lake import Lake
from karnama.demo import heis_files, macro
from karnama.demo.economy import Economy as Demo
from karnama.flows.local import refresh_locally
from karnama.models.mobility.economy import observed_demand
from karnama.models.mobility.equilibrium import Solution, solve
from karnama.models.mobility.estimation import estimate, problem_of
from karnama.models.mobility.fit import headline
from karnama.models.mobility.inputs import economy_of
from karnama.models.mobility.parameters import COSTS, SECTOR_COSTS, vector
from karnama.models.mobility.simulator import simulate
from karnama.models.mobility.specification import chosen
from karnama.models.mobility.synthetic import TRUTH, example_economy
from karnama.models.mobility.totals import MOVES
from karnama.tasks.adapters import mobility_records as records
from karnama.tasks.adapters.mobility_file import read_moments
from karnama.tasks.groups import all_groups

REAL_SCALE = 7.6  # of the demo: 38,000 households a year, as in the real HEIS


def shares_pct(persons: np.ndarray) -> np.ndarray:
    return 100 * persons / persons.sum(axis=1, keepdims=True)


def choices(solution: Solution) -> np.ndarray:
    """Past the first age, as the simulator counts them."""
    return shares_pct(solution.people.totals[..., MOVES : MOVES + 16].sum(axis=(0, 2)).reshape(-1, 4, 4).sum(axis=1))


def solver() -> None:
    economy = example_economy(20)
    seconds, exact = timed(lambda: solve(economy, observed_demand(economy), vector(TRUTH)), repeat=3)
    show("One 20-year equilibrium, from a cold start", seconds, "s", at_most=5)
    show("Largest excess demand", exact.market_gap, at_most=1e-8)
    runs = [simulate(economy, exact.theta, exact.start, seed=seed) for seed in range(3)]
    gaps = [np.abs(shares_pct(run.moves.sum(axis=1)) - choices(exact)).mean() for run in runs]
    show("Mean gap to the simulator's yearly shares", float(np.mean(gaps)), "points")
    for settings in ({"grid_points": 5}, {"quadrature_nodes": 128}, {"every_year_of_schooling": True}):
        finer = solve(replace(economy, settings=ModelSettings(**settings)), exact.demand, exact.theta, exact.log_prices)
        show(f"Largest change in a share with {settings}", np.abs(choices(finer) - choices(exact)).max(), "points")


def write_moments(lake: Path, path: Path) -> None:
    table, _ = records.moments(Lake(lake).snapshot(), MomentSettings())
    assert table is not None
    table.to_csv(path, index=False)


def synthetic_moments(seed: int, scale: float, keep: Path | None) -> pd.DataFrame:
    """Through the demo's raw HEIS and macro files and a refresh."""
    with tempfile.TemporaryDirectory() as scratch:
        inbox, lake, path = (
            Path(scratch, "inbox"),
            Path(scratch, "lake"),
            Path(keep or scratch, f"{scale:g}-{seed}.csv"),
        )
        if not path.exists():
            demo = Demo(seed=seed, scale=scale)
            for year in demo.heis_years():
                heis_files.write_year(inbox / "heis", year)
            macro.write_macro(inbox / "macro", demo.aggregates, demo.sectors)
            groups = [group for group in all_groups() if group.name in ("surveys", "macro", "panels")]
            settings = Settings(run={"settle_seconds": 0})
            assert not refresh_locally(inbox, lake, settings=settings, groups=groups).failures
            write_moments(lake, path)
        return read_moments(path)[0]


def recovery(seeds: int, scale: float, keep: Path | None) -> None:
    """With the default settings: nothing is held at the truth, and the search starts from the data."""
    model, truth, gaps, errors = ModelSettings(), vector(TRUTH), {True: [], False: []}, []
    for seed in range(1, seeds + 1):
        table = synthetic_moments(seed, scale, keep)
        for corrected, own in gaps.items():
            economy = economy_of(table, model, "heis", replace(chosen(model), miscoding=corrected))
            found = estimate(problem_of(table, economy, "heis", EstimationSettings()))
            own.append(found.theta - truth)
            errors += [found.parameter_errors] * corrected
        print(
            f"seed {seed}: errors between sectors, %",
            *(100 * np.expm1(gaps[True][-1][SECTOR_COSTS])).round(1),
            flush=True,
        )
    off, blind = (100 * np.expm1(np.array(own)) for own in gaps.values())
    covered = np.abs(gaps[True]) < 1.96 * np.array(errors)
    for place, move in zip(SECTOR_COSTS, ("tradable to non-tradable", "non-tradable to tradable"), strict=True):
        show(f"Median absolute error of the cost from {move}", np.median(np.abs(off[:, place])), "%", at_most=10)
        show("  largest", np.abs(off[:, place]).max(), "%")
        show("  median error, with its sign", np.median(off[:, place]), "%")
        show("  the same without the correction", np.median(blind[:, place]), "%")
        show(f"  95% intervals that cover, of {seeds}", covered[:, place].sum(), at_least=0.8 * seeds)
    show("Median absolute error of all nine costs", np.median(np.abs(off[:, COSTS])), "%")
    show("  their intervals that cover", 100 * covered[:, COSTS].mean(), "%")


def show_details(folder: Path) -> None:
    fit, costs, parameters, stages, frames, held = (
        pd.read_csv(folder / f"{name}.csv")
        for name in ("fit", "costs", "parameters", "specifications", "frames", "holdout")
    )
    for (name, rows), limit in zip(headline(fit).items(), (0.015, 0.02, 0.1), strict=True):
        gaps = (fit["model"] - fit["data"])[rows].abs()
        show(f"Mean absolute gap: {name}", gaps.mean(), at_most=limit)
        show("  largest", gaps.max())
    show("Parameters on a bound", (parameters["status"] == "at_bound").sum(), at_most=0)
    print(costs.filter(regex="origin|destination|annual|log_std|identified").round(2).to_string())
    for table, keys in (
        (stages, ["stage", "change", "staying_error_pct", "log_earnings_error"]),
        (frames, ["first_year"]),
    ):
        print(table.pivot_table("cost_in_annual_earnings", keys, ["origin", "destination"]).round(2).to_string())
    between = frames.query("origin != 'school' and origin != 'home' and destination != 'school'").groupby("origin")
    ends = between["cost_in_annual_earnings"].agg(["min", "max"])
    show("Largest factor between the frames' costs between sectors", (ends["max"] / ends["min"]).max(), at_most=2)
    misses = held[["predicted", "predicted_given_wage_bill", "no_change"]].sub(held["data"], axis=0).abs()
    print(f"Mean absolute error after {held['last_fitted_year'].iloc[0]}, points")
    print((100 * misses.groupby(held["kind"]).mean()).round(2).to_string())


def real(lake: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if lake is None:
            refresh_locally(real_data() / "inbox", lake := folder / "lake", models="none")
        write_moments(lake, folder / "moments.csv")
        command = [
            sys.executable,
            "-m",
            "karnama.cli",
            "mobility",
            folder / "moments.csv",
            "--out",
            folder / "costs.csv",
        ]
        seconds, peak = run_command(command)
        show("The main estimation, with its three starts and its profile", seconds, "s", at_most=180)
        show("  peak memory", peak, "GB", at_most=2)
        show("The same with counterfactuals and all checks", run_command([*command, "--details", folder])[0], "s")
        show_details(folder)


if __name__ == "__main__":
    parts = {
        "solver": solver,
        "recovery": lambda: recovery(args.seeds, args.scale, args.keep),
        "real": lambda: real(args.lake),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)} (default: all)")
    parser.add_argument("--lake", type=Path)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--scale", type=float, default=REAL_SCALE)
    parser.add_argument("--keep", type=Path)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    show_machine()
    if args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)
    for name in args.parts or parts:
        parts[name]()
