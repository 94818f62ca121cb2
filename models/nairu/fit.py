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
    def estimate(self) -> np.ndarray:
        """Shaped as `Moments.mean`."""
        return np.tensordot(self.weights, [peak.moments.mean for peak in self.best], 1)

    @property
    def next_unemployment(self) -> float:
        return float(self.weights @ [peak.moments.next_unemployment for peak in self.best])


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
