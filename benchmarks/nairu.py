"""The NAIRU model's speed and accuracy, beside the HP filter: python benchmarks/nairu.py [--economies N]"""

import argparse
import sys
import tempfile
from pathlib import Path

import karnama  # noqa: F401 (it keeps NumPy to one thread, as in the product)

# isort: split
import numpy as np
import pandas as pd
from harness import real_data, run_command, show, show_machine, timed

from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.simulate import simulate_economy

INPUTS = ["period", "gdp_real", "cpi", "unemployment_pct"]


def rms(errors: pd.Series) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def time_command(name: str, data: pd.DataFrame, at_most: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "series.csv"
        data[INPUTS].to_csv(file, index=False)
        seconds, _ = run_command(
            [sys.executable, "-m", "karnama.cli", "nairu", file, "--out", file.with_name("out.csv")]
        )
    show(f"{name}: karnama nairu, start to finish", seconds, "s", at_most=at_most)


def united_states() -> None:
    us = pd.read_csv(real_data() / "reference/us_quarterly.csv").query("period < '2020'")
    seconds, result = timed(lambda: estimate_nairu(us[INPUTS]))
    show("US to 2019: one fit with all its starts and bands", seconds, "s", at_most=30)
    time_command("US", us, 30)
    ours, gap = result.smoothed, np.log(us["gdp_real"] / us["cbo_potential"])
    show("US: correlation of the gap with the CBO's", ours["output_gap_pct"].corr(gap), at_least=0.85)
    show("    HP filter", ours["hp_output_gap_pct"].corr(gap))
    show("US: NAIRU less the CBO's, root mean square", rms(ours["nairu_pct"] - us["cbo_nairu"]), "points", at_most=0.75)
    show("    HP filter", rms(ours["hp_nairu_pct"] - us["cbo_nairu"]), "points")


def iran() -> None:
    series = pd.read_csv(real_data() / "inbox/macro/series.csv").pivot(index="year", columns="series", values="value")
    data = series.dropna(subset="gdp_real").reset_index(names="period")
    seconds, result = timed(lambda: estimate_nairu(data))
    show("Iran: one fit with all its starts and bands", seconds, "s", at_most=10)
    time_command("Iran", data, 10)
    show("Iran: with ten years of revisions", timed(lambda: estimate_nairu(data, revisions=True))[0], "s")
    gap = result.smoothed.set_index("period").loc[1348:1381, "output_gap_pct"]
    show("Iran: year of the highest gap in 1348-81", gap.idxmax(), at_least=1354, at_most=1356)
    show("Iran: year of the lowest gap in 1348-81", gap.idxmin(), at_least=1366, at_most=1368)


def score(truth: pd.DataFrame) -> dict[str, float]:
    ours = estimate_nairu(truth[INPUTS]).smoothed
    nairu, gap = truth["true_nairu_pct"], truth["true_output_gap_pct"]
    return {
        "nairu_sd": nairu.diff().std(),
        "nairu_covered": 100 * nairu.between(ours["nairu_lower_pct"], ours["nairu_upper_pct"]).mean(),
        "gap_covered": 100 * gap.between(ours["output_gap_lower_pct"], ours["output_gap_upper_pct"]).mean(),
        "nairu_error": rms(ours["nairu_pct"] - nairu),
        "hp_error": rms(ours["hp_nairu_pct"] - nairu),
    }


def with_gaps(truth: pd.DataFrame) -> pd.DataFrame:
    """Unemployment as Iran has it: one year in ten, and then the last twenty."""
    known = (truth.index % 10 == 5) | (truth.index >= len(truth) - 20)
    return truth.assign(unemployment_pct=truth["unemployment_pct"].where(known))


def simulations(count: int) -> None:
    # The priors were chosen on seeds below 100.
    seeds = range(10_000, 10_000 + count)
    designs = {
        "60 years": [simulate_economy(seed) for seed in seeds],
        "scattered unemployment": [with_gaps(simulate_economy(seed + count)) for seed in seeds[: count // 2]],
        "160 quarters": [simulate_economy(seed + 2 * count, 40, 4) for seed in seeds[: count // 2]],
    }
    for name, economies in designs.items():
        scores = pd.DataFrame([score(truth) for truth in economies])
        mean = scores.mean()
        title = f"{len(scores)} economies, {name}: NAIRU in its band"
        show(title, mean["nairu_covered"], "%", at_least=80, at_most=97)
        if len(scores) == count:
            for span, group in scores.groupby(pd.cut(scores["nairu_sd"], [0, 0.2, 0.4, 1])):
                show(f"    the {len(group)} whose NAIRU's yearly sd is in {span}", group["nairu_covered"].mean(), "%")
        show("    gap in its band", mean["gap_covered"], "%")
        show("    NAIRU's root mean square error", mean["nairu_error"], "points")
        show("    HP filter's", mean["hp_error"], "points")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--economies", type=int, default=100, help="annual economies to simulate; 0 is none")
    economies = parser.parse_args().economies
    show_machine()
    iran()
    united_states()
    if economies:
        simulations(max(economies, 2))
