"""Measure the figures that ship with the recommended calibration, from a lake of the real inbox, and rewrite them.

python benchmarks/cge_shipped.py LAKE
"""

import sys
from pathlib import Path

from karnama.data_lake.lake import Lake
from karnama.data_lake.snapshot import Snapshot
from karnama.models.accounts import education
from karnama.tasks.adapters.accounts_lake import jobs_by_education
from karnama.tasks.adapters.cge_workforce import measure_workforce

MODELS = Path(__file__).parents[1] / "models"


def main() -> None:
    lake = Lake(Path(sys.argv[1])).snapshot()
    one_year = Snapshot(lake.root, tuple(part for part in lake.parts if part.year == education.SHIPPED_YEAR))
    shares = education.labour_shares(jobs_by_education(one_year))
    shares.round(4).to_csv(MODELS / "accounts" / "data" / "labour_shares.csv")
    measure_workforce(lake).round(3).to_csv(MODELS / "cge" / "data" / "workforce.csv", index=False)


if __name__ == "__main__":
    main()
