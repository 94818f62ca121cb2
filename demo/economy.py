"""One seed's synthetic economy and its samples: the truth behind the demo's files."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from . import census, heis, lfs, macro, people
from .aggregates import Aggregates, draw_aggregates

DEFAULT_SEED = 1390
HEIS_YEARS = range(heis.FRAMES[0].start, heis.FRAMES[-1].stop)
LFS_YEARS = range(1389, 1395)
# At scale 1.
HEIS_HOUSEHOLDS, LFS_ROWS, CENSUS_HOUSEHOLDS = 5_000, 36_000, 8_000


@dataclass(frozen=True, kw_only=True)
class Economy:
    """Each part has its own random stream: it can be drawn alone, and `scale` changes nothing but the samples."""

    seed: int
    scale: float = 1

    def stream(self, name: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, *name.encode()])

    @cached_property
    def aggregates(self) -> Aggregates:
        return draw_aggregates(self.stream("aggregates"))

    @cached_property
    def sectors(self) -> macro.Sectors:
        return macro.draw_sectors(self.aggregates, self.stream("sectors"))

    def heis_years(self) -> Iterator[heis.HeisYear]:
        for frame in heis.FRAMES:
            rng = self.stream(f"heis {frame.start}")
            yield from heis.draw_frame(frame, self.scale * HEIS_HOUSEHOLDS, self.aggregates, people.draw_lives, rng)

    def lfs_years(self) -> Iterator[tuple[int, pd.DataFrame]]:
        for frame in lfs.FRAMES:
            rng = self.stream(f"lfs {frame.start}")
            yield from lfs.draw_frame(frame, LFS_YEARS, self.scale * LFS_ROWS, self.aggregates, people.draw_lives, rng)

    def census_sample(self) -> pd.DataFrame:
        size, rng = self.scale * CENSUS_HOUSEHOLDS, self.stream("census")
        return census.draw_sample(size, census.YEAR, self.aggregates, people.draw_lives, rng)
