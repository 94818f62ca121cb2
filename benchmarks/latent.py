"""Transitions corrected for classification error: bias and coverage on synthetic panels, and the real figures.

python benchmarks/latent.py [LAKE]

The real figures need a lake that holds the real HEIS.
"""

import sys

import numpy as np
import pandas as pd
from harness import show

import karnama
from karnama.common.settings.statistics import PrecisionSettings
from karnama.surveys.statistics.latent import correct_transitions

SAMPLES, PEOPLE, CLUSTER_SIZE = 200, 30_000, 10
STATES = np.array(["employed", "unemployed", "inactive"])
# Near what the real HEIS gives for men.
SHARES = np.array([0.65, 0.1, 0.25])
MOVES = np.array([[0.945, 0.025, 0.03], [0.2, 0.75, 0.05], [0.055, 0.055, 0.89]])
MISCODING = np.array([[0.98, 0.01, 0.01], [0.17, 0.77, 0.06], [0.03, 0.01, 0.96]])


def synthetic_panel(rng: np.random.Generator) -> pd.DataFrame:
    """Half the people have three waves. A third of all draws are shared by a cluster, as local luck is."""
    cluster = np.arange(PEOPLE) // CLUSTER_SIZE

    def draw(rows: np.ndarray) -> np.ndarray:
        luck = np.where(rng.random(PEOPLE) < 1 / 3, rng.random(PEOPLE)[cluster], rng.random(PEOPLE))
        return (luck[:, None] > rows.cumsum(axis=1)[:, :-1]).sum(axis=1)

    people = pd.DataFrame({"person_id": range(PEOPLE), "cluster": cluster, "stratum": cluster % 30}).assign(
        weight=rng.uniform(100, 900, PEOPLE)[cluster], female=False, age=40, choice=None, coverage="national"
    )
    true, waves = draw(np.tile(SHARES, (PEOPLE, 1))), []
    for wave in (1, 2, 3):
        waves.append(people.assign(wave=wave, year=1391 + wave, activity=STATES[draw(MISCODING[true])]))
        true = draw(MOVES[true])
    return pd.concat([*waves[:2], waves[2][cluster % 2 == 0]], ignore_index=True)


def synthetic() -> None:
    rng = np.random.default_rng(0)
    rows = pd.concat(
        correct_transitions(synthetic_panel(rng), source="heis", precision=PrecisionSettings()).transitions
        for _ in range(SAMPLES)
    )
    place = {state: index for index, state in enumerate(STATES)}
    rows["error"] = rows["share_pct"] - 100 * MOVES[rows["origin"].map(place), rows["destination"].map(place)]
    rows["covered"] = rows["error"].abs() < 1.96 * rows["std_error"]
    cells = rows.groupby(["year", "origin", "destination"])[["error", "covered"]].mean()
    joint = MISCODING.T @ (SHARES[:, None] * MOVES) @ MISCODING
    recorded_bias = 100 * np.abs(joint / joint.sum(axis=1, keepdims=True) - MOVES).max()
    print(f"{SAMPLES} synthetic panels of {PEOPLE:,} people")
    show("  largest bias of a recorded share", recorded_bias, "points")
    show("  largest bias of a corrected share", cells["error"].abs().max(), "points")
    show("  95% intervals that cover, over all cells", 100 * cells["covered"].mean(), "%")
    show("  in the worst cell", 100 * cells["covered"].min(), "%")


def real(path: str) -> None:
    lake = karnama.open_lake(path)
    moves = """
        SELECT origin, destination, avg(r.share_pct) AS recorded_pct, avg(l.share_pct) AS lasting_pct,
            avg(l.std_error) AS error_in_one_year
        FROM results.latent_transitions l JOIN (FROM results.transitions UNION ALL BY NAME FROM results.labour_flows) r
        USING (source, year, category, origin, destination)
        WHERE source = 'heis' AND category = 'male' AND origin <> destination GROUP BY ALL ORDER BY ALL
    """
    fit = "SELECT * EXCLUDE (coverage, national) FROM results.latent_fit WHERE category = 'male'"
    for title, query in (("HEIS, men, mean over the years", moves), ("Fit, men", fit)):
        print(f"\n{title}\n{lake.sql(query).round(1).to_string(index=False)}")


if __name__ == "__main__":
    synthetic()
    if len(sys.argv) > 1:
        real(sys.argv[1])
