"""The NAIRU model's speed and accuracy, beside the HP filter: python benchmarks/nairu.py [PART ...] [--economies N]"""

import argparse
import sys
import tempfile
from pathlib import Path

import karnama  # noqa: F401 (it keeps NumPy to one thread, as in the product)

# isort: split
import numpy as np
import pandas as pd
from harness import real_data, run_command, show, show_machine, timed
from nairu_countries import against_official, fit_priors, in_real_time, rms

from karnama.common.settings.nairu import NairuSettings
from karnama.models.nairu import estimate_nairu
from karnama.models.nairu.simulate import simulate_economy
from karnama.models.nairu.specification import FITTED

INPUTS = ["period", "gdp_real", "cpi", "unemployment_pct"]
UNSEEN = ["AUS", "CAN", "JPN", "KOR", "NOR"]  # no choice of form or prior was made with these in view
SAMPLE_ENDS = range(1999, 2016, 2)


def reference(name: str) -> pd.DataFrame:
    return pd.read_csv(real_data() / f"reference/{name}.csv")


def iran_series(file: str, period: str) -> pd.DataFrame:
    long = pd.read_csv(real_data() / f"inbox-extra/macro/{file}.csv")
    wide = long.pivot(index=period, columns="series", values="value")
    return wide.dropna(how="all", subset=INPUTS[1:]).reset_index(names="period")


def speed() -> None:
    estimate_nairu(simulate_economy(0))  # the first fit after installing compiles the filter
    cases = {
        "Iran, 69 years": (iran_series("series", "year"), 5),
        "Iran, 120 unadjusted quarters": (iran_series("quarterly", "period"), 15),
        "US, 260 quarters": (reference("us_quarterly"), 15),
    }
    for name, (data, at_most) in cases.items():
        show(f"{name}: one fit with bands", timed(lambda data=data: estimate_nairu(data))[0], "s", at_most=at_most)
        with tempfile.TemporaryDirectory() as folder:
            data.to_csv(file := Path(folder) / "series.csv", index=False)
            command = [sys.executable, "-m", "karnama.cli", "nairu", file, "--out", file.with_name("out.csv")]
            show("    karnama nairu, start to finish", run_command(command)[0], "s")


def iran() -> None:
    for name, data in (("years", iran_series("series", "year")), ("quarters", iran_series("quarterly", "period"))):
        result = estimate_nairu(data)
        ours, last = result.smoothed, result.smoothed.dropna(subset="gdp_real").iloc[-1]
        show(f"Iran, {name}: largest gap", ours["output_gap_pct"].abs().max(), "points", at_most=25)
        show("    reliable rows", ours["reliable"].sum())
        for test in result.tests.query("test == 'gap_effect'").itertuples():
            show(f"    p-value of the gap's effect on {test.series}", test.p_value)
        for stem in ("nairu", "output_gap"):
            show(f"    {stem} in {last['period']}", last[f"{stem}_pct"], "points")
            show("        to either side", last[f"{stem}_upper_pct"] - last[f"{stem}_pct"], "points")
        for row in result.parameters.query("parameter.str.match('supply|unemployment_break')").itertuples():
            show(f"    {row.parameter}", row.estimate)
            show("        standard error", row.std_error)


def united_states() -> None:
    us = reference("us_quarterly").query("period < '2020'")
    ours, gap = estimate_nairu(us[INPUTS]).smoothed, np.log(us["gdp_real"] / us["cbo_potential"])
    show("US: correlation of the gap with the CBO's", ours["output_gap_pct"].corr(gap), at_least=0.85)
    show("    HP filter", ours["hp_output_gap_pct"].corr(gap))
    show("US: NAIRU less the CBO's, root mean square", rms(ours["nairu_pct"] - us["cbo_nairu"]), "points", at_most=0.75)
    show("    HP filter", rms(ours["hp_nairu_pct"] - us["cbo_nairu"]), "points")


def compare(scores: pd.DataFrame, title: str, ours: str, rival: str, at_most: float) -> None:
    show(title, scores[ours].mean(), "points")
    show(f"    {'no change' if rival == 'no_change' else 'HP filter'}", scores[rival].mean(), "points")
    show("    ratio", scores[ours].mean() / scores[rival].mean(), at_most=at_most)
    show(f"    countries of {scores[ours].count()} where the model is ahead", (scores[ours] < scores[rival]).sum())


def panels() -> dict[str, list[tuple[pd.DataFrame, dict[str, float]]]]:
    """Each country's series, with priors that were fitted without it."""
    ameco, weo = reference("ameco_annual"), reference("weo_annual")
    return {
        "AMECO": [(data, fit_priors(ameco, without=str(code))) for code, data in ameco.groupby("country")],
        "WEO, unseen": [(weo[weo["country"] == code], FITTED) for code in UNSEEN],
    }


def countries() -> None:
    for name, value in fit_priors(reference("ameco_annual")).items():
        show(f"Prior from all countries: {name} (in the product, {FITTED[name]})", value)
    for name, panel in panels().items():
        scores = pd.DataFrame([against_official(data, fitted) for data, fitted in panel])
        compare(scores, f"{name}: error against the official gap", "gap", "hp_gap", 1.2)
        worst = panel[scores["gap"].argmax()][0]["country"].iloc[0]
        show(f"    the worst country, {worst}", scores["gap"].max(), "points", at_most=6)
        if scores["nairu"].notna().any():
            compare(scores, f"{name}: error against the official NAIRU", "nairu", "hp_nairu", 1.3)


def real_time() -> None:
    for name, panel in panels().items():
        scores = pd.DataFrame([in_real_time(data, fitted, SAMPLE_ENDS) for data, fitted in panel])
        compare(scores, f"{name}: revision of the last gap", "gap_revision", "hp_gap_revision", 1)
        compare(scores, f"{name}: revision of the last NAIRU", "nairu_revision", "hp_nairu_revision", 1)
        compare(scores, f"{name}: error of next year's unemployment", "forecast", "no_change", 1)


def doubts() -> None:
    """How often rows are reliable, what the seed changes, and a pandemic."""
    rows = []
    for _, data in reference("ameco_annual").groupby("country"):
        first, second = (estimate_nairu(data, NairuSettings(seed=seed)).smoothed for seed in (0, 1))
        moved = {name: (first[name] - second[name]).abs().max() for name in ("output_gap_pct", "nairu_pct")}
        rows.append({"reliable": first["reliable"].mean() > 0.5, **moved})
    scores = pd.DataFrame(rows)
    show(f"AMECO: countries of {len(scores)} whose years are mostly reliable", scores["reliable"].sum())
    for name in ("output_gap_pct", "nairu_pct"):
        show(f"    another seed's largest change to {name}: median", scores[name].median(), "points")
        show("        worst country", scores[name].max(), "points")
    spain = reference("weo_annual").query("country == 'ESP'")
    show("Spain's gap in 2020: the IMF's", spain.set_index("period").at[2020, "official_gap_pct"], "points")
    for name, ignored in (("ours", ()), ("ours, ignoring 2020 and 2021", (2020, 2021))):
        ours = estimate_nairu(spain, NairuSettings(ignore_periods=ignored)).smoothed
        show(f"    {name}", ours.set_index("period").at[2020, "output_gap_pct"], "points")
    # Each economy gets another's prices, so that no Phillips curve exists.
    flat = (simulate_economy(seed).assign(cpi=simulate_economy(seed + 1)["cpi"]) for seed in range(20_000, 20_080, 2))
    fooled = [estimate_nairu(data[INPUTS]).smoothed["reliable"].any() for data in flat]
    show(f"Synthetic economies of {len(fooled)}, no Phillips curve, yet a reliable row", sum(fooled))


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


def simulations(count: int, first_seed: int = 10_000) -> None:
    # The priors and the widening of the bands were chosen on seeds below 200.
    seeds = range(first_seed, first_seed + count)
    designs = {
        "60 years": [simulate_economy(seed) for seed in seeds],
        "scattered unemployment": [with_gaps(simulate_economy(seed + count)) for seed in seeds[: count // 2]],
        "160 quarters": [simulate_economy(seed + 2 * count, 40, 4) for seed in seeds[: count // 2]],
    }
    for name, economies in designs.items():
        scores = pd.DataFrame([score(truth) for truth in economies])
        mean = scores.mean()
        title = f"{len(scores)} economies, {name}: NAIRU in its band"
        show(title, mean["nairu_covered"], "%", at_least=85, at_most=95)
        show("    standard error", scores["nairu_covered"].sem(), "%")
        if len(scores) == count:
            for span, group in scores.groupby(pd.cut(scores["nairu_sd"], [0, 0.2, 0.4, 1])):
                show(f"    the {len(group)} whose NAIRU's yearly sd is in {span}", group["nairu_covered"].mean(), "%")
        show("    gap in its band", mean["gap_covered"], "%", at_least=85, at_most=95)
        show("    NAIRU's root mean square error", mean["nairu_error"], "points")
        show("    HP filter's", mean["hp_error"], "points")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, iran, united_states, countries, real_time, doubts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}, simulations; by default all")
    parser.add_argument("--economies", type=int, default=60, help="annual economies to simulate; 0 is none")
    args = parser.parse_args()
    parts["simulations"] = lambda: simulations(max(args.economies, 2)) if args.economies else None
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    show_machine()
    for part in args.parts or parts:
        parts[part]()
