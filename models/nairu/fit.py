"""Each specification at its best parameters, and their average."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy.special import softmax

from ...common.errors import ModelError
from ...common.progress import Progress, silent
from ...common.settings.nairu import NairuSettings
from .sample import Sample
from .search import Peak, Surface, find_peaks
from .specification import FITTED, specifications
from .statespace import NairuModel

# Every specification is wrong in some way, so the evidence for each counts at this power and none drops out lightly.
EVIDENCE_POWER = 0.5
NEGLIGIBLE = 4  # a peak this many log points below its specification's highest does not count


@dataclass(frozen=True)
class Fit:
    sample: Sample
    peaks: Sequence[Sequence[Peak]]  # for each specification, highest first
    weights: np.ndarray

    @property
    def best(self) -> list[Peak]:
        return [peaks[0] for peaks in self.peaks]

    @property
    def leading(self) -> Sequence[Peak]:
        """The peaks of the specification with the most weight."""
        return self.peaks[int(self.weights.argmax())]

    @property
    def members(self) -> list[tuple[Peak, float]]:
        """Every peak that counts, with its share of the posterior."""
        members = []
        for peaks, weight in zip(self.peaks, self.weights, strict=True):
            near = [peak for peak in peaks if peak.height > peaks[0].height - NEGLIGIBLE]
            members += zip(near, weight * softmax([peak.log_mass for peak in near]), strict=True)
        return members

    @property
    def estimate(self) -> np.ndarray:
        """Shaped as `Moments.mean`."""
        return np.sum([weight * peak.moments.mean for peak, weight in self._averaged], axis=0)

    @property
    def next_unemployment(self) -> float:
        return float(sum(weight * peak.moments.next_unemployment for peak, weight in self._averaged))

    @property
    def _averaged(self) -> list[tuple[Peak, float]]:
        """With fat tails, peaks of like height read one period differently, and the highest alone would flip."""
        return self.members if self.best[0].surface.tails else list(zip(self.best, self.weights, strict=True))


def fit_model(
    sample: Sample, settings: NairuSettings, progress: Progress = silent, fitted: Mapping[str, float] = FITTED
) -> Fit:
    forms = specifications(settings, fitted)
    starts = ceil(settings.starts / len(forms)) if settings.priors else settings.starts
    found = []
    for done, form in enumerate(forms, 1):
        if peaks := find_peaks(Surface(NairuModel(sample, form)), starts, settings.seed):
            found.append(peaks)
        progress("NAIRU: specifications", done, len(forms))
    if not found:
        raise ModelError(
            f"the NAIRU model converged from none of its {settings.starts} starting points; look for breaks in the "
            "series, or try more nairu.starts, fewer lags, or nairu.priors = true"
        )
    if len(found) == 1:
        return Fit(sample, found, np.ones(1))
    evidence = np.array([best.log_mass if settings.priors else best.height for best, *_ in found])
    shares = [best.model.specification.share for best, *_ in found]
    return Fit(sample, found, softmax(np.log(shares) + EVIDENCE_POWER * evidence))
