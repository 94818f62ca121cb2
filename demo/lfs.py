"""The synthetic Labour Force Survey's sample: who is interviewed, and when."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .aggregates import Aggregates
from .households import HOUSEHOLD_SIZE, draw_households, interview
from .lives import DrawLives
from .sampling import draw_dwellings, gross_up

FRAMES = (range(1384, 1388), range(1388, 1392), range(1392, 1397), range(1397, 1404))
GROUP_SIZE = 3
EARLY_ENTRIES = (-4, -3, 0, 1, -2, 2, -1)  # the entry quarters of rotation groups 1-7
VISIT_QUARTERS = np.array([0, 1, 4, 5])  # after entry: in for two quarters, out for two, in for two
RESPONSE_RATE = 0.96
# Dwellings with another household at visits 3 and 4: a substitute, which the file flags, or unflagged newcomers.
SUBSTITUTED, MOVED = 0.04, 0.05


def draw_frame(
    frame: range, years: range, rows: float, aggregates: Aggregates, draw_lives: DrawLives, rng: np.random.Generator
) -> Iterator[tuple[int, pd.DataFrame]]:
    """Each of `years` that lies in the frame, with the truth behind its about `rows` person-interviews."""
    years = range(max(frame.start, years.start), min(frame.stop, years.stop))
    if not years:
        return
    groups = 4 * (years[-1] - frame.start + 1) + 5
    visits_a_year = 4 * len(VISIT_QUARTERS) * GROUP_SIZE
    dwellings = draw_dwellings(rows / HOUSEHOLD_SIZE / RESPONSE_RATE, groups * GROUP_SIZE, visits_a_year, rng)
    group = (dwellings["number"].to_numpy() - 1) // GROUP_SIZE
    entry = np.array([*EARLY_ENTRIES, *range(3, groups)])[group]

    fate = rng.random(len(dwellings))
    changed = np.flatnonzero(fate < SUBSTITUTED + MOVED)
    later_household = np.arange(len(dwellings))
    later_household[changed] = len(dwellings) + np.arange(len(changed))
    urban = dwellings["urban"].to_numpy()
    households = draw_households(np.concatenate([urban, urban[changed]]), years, aggregates, draw_lives, rng)

    elapsed = entry[:, None] + VISIT_QUARTERS - 1  # quarters since the frame's first spring
    for year in years:
        due = (elapsed // 4 == year - frame.start) & (rng.random(elapsed.shape) < RESPONSE_RATE)
        dwelling, turn = np.nonzero(due)
        visits = dwellings.take(dwelling).assign(
            household=np.where(turn < 2, dwelling, later_household[dwelling]),
            substitute=(turn >= 2) & (fate[dwelling] < SUBSTITUTED),
            quarter=elapsed[dwelling, turn] % 4 + 1,
            # The first years of the two oldest frames know only visits 1 and 2.
            visit=(turn % 2 if year in (1384, 1388) else turn) + 1,
        )
        people = interview(households, visits, year, rng)
        people["weight"] *= gross_up(people["weight"].to_numpy(), year)
        people["household_id"] = (
            (year % 100) * 10**8
            + people["province"] * 10**6
            + (2 - people["urban"]) * 10**5
            + people["cluster"] * 100
            + people["number"]
        )
        yield year, people
