"""One fit of the model, from a table of series to the tables that are published."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.findings import Finding
from ...common.progress import Progress, silent
from ...common.settings.nairu import NairuSettings
from .bands import Bands, make_bands
from .diagnostics import run_tests
from .fit import fit_model
from .hodrick_prescott import hp_columns
from .inference import gap_effects, parameter_table
from .inputs import make_sample
from .reliability import doubts
from .review import review_data, review_fit, review_gap, review_inputs, review_nairu
from .revisions import measure_revisions
from .sample import Sample
from .system import COMPONENTS, GAP, NAIRU


@dataclass(frozen=True, kw_only=True, eq=False)
class NairuResult:
    """Each frame has the columns of the lake's table: results.nairu, results.nairu_filtered and so on."""

    smoothed: pd.DataFrame
    filtered: pd.DataFrame
    parameters: pd.DataFrame
    tests: pd.DataFrame
    revisions: pd.DataFrame
    log_likelihood: float
    findings: tuple[Finding, ...]  # what to know before publishing


def estimate_nairu(
    data: pd.DataFrame,
    settings: NairuSettings | None = None,
    *,
    revisions: bool = False,
    source: str = "the data",
    rows: Sequence[str] | None = None,
    progress: Progress = silent,
) -> NairuResult:
    """Estimate from the columns period (1380, 2001 or 2001Q3), gdp_real, cpi and unemployment_pct; NaN is missing.

    The columns gdp_real_non_oil and usd_free are used if they are there.

    `revisions` also estimates the model anew for each of the last `settings.revision_years`. `source` and `rows` name
    the data and each of its rows in a DataError.
    """
    settings = settings or NairuSettings()
    sample = make_sample(data, settings, source, rows)
    fit = fit_model(sample, settings, progress)
    bands = make_bands(fit, settings.draws, settings.seed, progress)
    peak = fit.leading[0]
    residuals = peak.model.residuals(peak.z, peak.scales)
    parameters = parameter_table(fit)
    tests = run_tests(sample, residuals, gap_effects(fit))

    smoothed, filtered = (_components(sample, Bands(*pair)) for pair in zip(*bands, strict=True))
    estimate, margin = (each[0] for each in bands)
    doubted = doubts(fit, settings, Bands(estimate, margin), parameters, tests)
    smoothed = smoothed.assign(
        reliable=~np.any(list(doubted.values()), axis=0),
        unemployment_pct=np.clip(sample.adjusted[:, 1], 0, 100),
        gdp_real=sample.levels[:, 0] * np.exp(-sample.seasons[:, 0] / 100),
        inflation_pct=sample.adjusted[:, 2],
        **hp_columns(sample, settings),
        gdp_basis=sample.gdp_basis,
        doubt=np.select(list(doubted.values()), list(doubted), np.array(None)),
    )
    years = settings.revision_years if revisions else 0
    revised, revision_findings = measure_revisions(sample, settings, smoothed, years, progress)
    return NairuResult(
        smoothed=smoothed,
        filtered=filtered,
        parameters=parameters,
        tests=tests,
        revisions=revised,
        log_likelihood=peak.moments.loglike,
        findings=(
            *review_nairu(sample, doubted, margin[:, NAIRU], tests),
            *review_gap(sample, estimate[:, GAP]),
            *review_fit(fit, settings, parameters),
            *review_data(fit, residuals, tests),
            *review_inputs(sample),
            *revision_findings,
        ),
    )


def _components(sample: Sample, bands: Bands) -> pd.DataFrame:
    ends = {"": bands.estimate, "_lower": bands.estimate - bands.margin, "_upper": bands.estimate + bands.margin}
    columns = {
        "nairu": ("nairu{}_pct", lambda rate: np.clip(rate, 0, 100)),  # the linear model knows no floor
        "gap": ("output_gap{}_pct", np.positive),
        "potential": ("potential_output{}", lambda log: np.exp(log / 100)),
        "core_inflation": ("core_inflation{}_pct", np.positive),
    }
    values = {
        name.format(end): convert(path[:, COMPONENTS.index(component)])
        for component, (name, convert) in columns.items()
        for end, path in ends.items()
    }
    return pd.DataFrame({"period": sample.periods, **values})
