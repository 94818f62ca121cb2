"""The mobility model: speed of the solver beside the study's simulator, recovery, and the real estimation.

python benchmarks/mobility.py [solver] [recovery] [real] [--lake DIR]

`real` needs a lake of the real inbox: the one named, which is only read, or else one that it builds.
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from harness import real_data, run_command, show, show_machine, timed

from karnama.common.settings.mobility import EstimationSettings, ModelSettings, MomentSettings
from karnama.data_lake.lake import Lake
from karnama.flows.local import refresh_locally
from karnama.models.mobility import study
from karnama.models.mobility.arrays import CHOSEN
from karnama.models.mobility.economy import Economy, observed_demand
from karnama.models.mobility.equilibrium import Solution, respond, solve
from karnama.models.mobility.estimation import estimate
from karnama.models.mobility.gather import gather
from karnama.models.mobility.parameters import vector
from karnama.models.mobility.results import parameter_table
from karnama.models.mobility.simulator import simulate
from karnama.models.mobility.synthetic import TRUTH, distant_start, example_economy, survey
from karnama.tasks.adapters import mobility_records as records

RESPY_STATES_A_SECOND = 317_367 / 15  # respy 2.1.1, solving and simulating on one core; not measured in this run
PEOPLE_A_YEAR = 100_000  # about as many as the HEIS has


def true_equilibrium(economy: Economy) -> Solution:
    return solve(economy, observed_demand(economy), vector(TRUTH))


def shares_pct(persons: np.ndarray) -> np.ndarray:
    return 100 * persons / persons.sum(axis=1, keepdims=True)


def choices(solution: Solution) -> np.ndarray:
    return shares_pct(solution.totals[..., CHOSEN : CHOSEN + 4].sum(axis=(1, 2, 3)))


def solver() -> None:
    small, economy = example_economy(2), example_economy(20)
    simulate(small, true_equilibrium(small).theta)  # compiles
    seconds, exact = timed(lambda: true_equilibrium(economy), repeat=3)
    show("One 20-year equilibrium, from a cold start", seconds, "s", at_most=5)
    show("Largest excess demand", exact.market_gap, at_most=1e-8)
    runs = [timed(lambda seed=seed: simulate(economy, exact.theta, seed=seed)) for seed in range(3)]
    slow = float(np.median([seconds for seconds, _ in runs]))
    show("The simulator: 40,000 people, 800 draws a state", slow, "s")
    show("The solver is faster by", slow / seconds, "times", at_least=10)
    gaps = [np.abs(shares_pct(run.moves.sum(axis=1)) - choices(exact)).mean() for _, run in runs]
    show("Mean gap between their yearly shares", float(np.mean(gaps)), "points")

    seconds, _ = timed(lambda: respond(economy, exact.demand, exact.theta, exact.log_prices), repeat=5)
    states = sum(moments[..., 0].size for life in exact.lives for moments in life.moments)
    show(f"States solved a second, of {states:,}", states / seconds)
    show("For scale, respy's, on another model", RESPY_STATES_A_SECOND)
    for name, settings in (("5 × 5 grid", {"grid_points": 5}), ("128 nodes", {"quadrature_nodes": 128})):
        finer = solve(replace(economy, settings=ModelSettings(**settings)), exact.demand, exact.theta, exact.log_prices)
        show(f"Largest change in a yearly share with {name}", np.abs(choices(finer) - choices(exact)).max(), "points")


def recovery() -> None:
    truth = true_equilibrium(example_economy(20))
    moments, settings = survey(truth, PEOPLE_A_YEAR, seed=0), EstimationSettings(start=distant_start())
    seconds, found = timed(lambda: estimate(moments, truth.economy, "lfs", settings))
    show(f"Recovery of {len(found.free)} parameters from 20 years, in {found.iterations} steps", seconds, "s")
    rows = parameter_table(found, TRUTH).set_index("parameter").loc[[*study.COSTS, *study.KAPPAS]]
    errors = rows["estimate"] - rows["true_value"]
    show("Nearest start, in levels", 100 * np.expm1(rows["start"] - rows["true_value"]).abs().min(), "%", at_least=30)
    show("Largest error of a cost or κ", (errors / rows["std_error"]).abs().max(), "s.e.", at_most=3)
    show("Largest error of a cost", 100 * np.expm1(errors[list(study.COSTS)]).abs().max(), "%", at_most=10)


def real(lake: Path | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if lake is None:
            refresh_locally(real_data() / "inbox", lake := folder / "lake", models="none")
        tables = Lake(lake).snapshot()
        panels = {source: records.moves(tables, source) for source in ("lfs", "heis")}
        macro = tables.read("core.series"), tables.read("core.population")
        gather(records.people(tables), panels, *macro, MomentSettings())[0].to_csv(folder / "moments.csv", index=False)
        for source in ("heis", "lfs", "printed"):
            options = ["--transitions", source, "--out", folder / "costs.csv", "--details", folder]
            seconds, peak = run_command(
                [sys.executable, "-m", "karnama.cli", "mobility", folder / "moments.csv", *options]
            )
            fit = pd.read_csv(folder / "estimations.csv").iloc[0]
            show(f"Real estimation on {source} transitions, with counterfactuals", seconds, "s", at_most=1200)
            show("  peak memory", peak, "GB", at_most=2)
            show("  mean error of yearly choice shares", fit["share_error_pct"], "points", at_most=2)
            show("  mean error of staying rates", fit["staying_error_pct"], "points", at_most=5)


if __name__ == "__main__":
    parts = {"solver": solver, "recovery": recovery, "real": lambda: real(args.lake)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)} (default: all)")
    parser.add_argument("--lake", type=Path)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    show_machine()
    for name in args.parts or parts:
        parts[name]()
