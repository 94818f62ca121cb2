"""The model at its best parameters, with the trend of potential output chosen by the data."""

from typing import NamedTuple

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from ...common.settings.nairu import NairuSettings
from .sample import Sample
from .search import Peak, Surface, find_peaks
from .statespace import NairuModel

# The study's random walk stands unless a damped trend fits this many log points better, which is odds of 20 to 1.
DECISIVE = 3
TRIAL_STARTS = 2


class Fit(NamedTuple):
    surface: Surface
    peaks: list[Peak]
    damped_gain: float | None = None  # log points over the random walk, where the two were compared


def fit_model(sample: Sample, settings: NairuSettings, progress: Progress = silent) -> Fit:
    """A random walk has one mean growth, so it puts a slowdown that lasts for decades into the gap."""

    def search(trend: str, starts: int) -> Fit:
        surface = Surface(NairuModel(sample, settings.model_copy(update={"potential_trend": trend})), settings.priors)
        return Fit(surface, find_peaks(surface, starts, settings.seed, progress))

    if settings.potential_trend != "auto":
        return search(settings.potential_trend, settings.starts)
    walk = search("random_walk", settings.starts)
    try:
        damped = search("damped", min(TRIAL_STARTS, settings.starts))
    except ModelError:
        return walk
    if damped.peaks[0].height > walk.peaks[0].height + DECISIVE and settings.starts > TRIAL_STARTS:
        damped = search("damped", settings.starts)
    gain = damped.peaks[0].height - walk.peaks[0].height
    return (damped if gain > DECISIVE else walk)._replace(damped_gain=gain)
