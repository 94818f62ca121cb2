import numpy as np
import pytest

from karnama.common.settings.employment import EmploymentSettings
from karnama.models.employment import Sector, interpolate


@pytest.fixture(scope="session")
def run():
    def interpolated(sectors, /, total=None, series=None, aggregates=None, **settings):
        settings = EmploymentSettings.model_validate(settings)
        return interpolate(sectors, settings, total=total, series=series, aggregates=aggregates)

    return interpolated


@pytest.fixture(scope="session")
def economy():
    """Sectors of 1340-1380 with a benchmark every ten years, and their true employment as sector × year."""

    def draw(seed=0, count=6, elasticity=0.4, noise=0.01, years=range(1340, 1381)):
        rng = np.random.default_rng(seed)
        output = (rng.normal(0.03, 0.03, (count, len(years))) + rng.normal(0, 0.02, len(years))).cumsum(axis=1)
        truth = 1e5 * np.exp(elasticity * output + rng.normal(0.005, noise, output.shape).cumsum(axis=1))
        sectors = [
            Sector(
                name=f"s{index}",
                benchmarks=dict(zip(years[::10], truth[index, ::10], strict=True)),
                indicators={"output": dict(zip(years, np.exp(output[index]), strict=True))},
                years=years,
            )
            for index in range(count)
        ]
        return sectors, truth

    return draw
