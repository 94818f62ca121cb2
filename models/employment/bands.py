"""The 90% bands of employment and of net job creation, by sector and in total."""

import numpy as np

from .constants import Constants
from .panel import Panel
from .reconcile import Reconciled
from .sector import Floats

Columns = dict[str, Floats]
NO_DOUBT = 1e-6  # a smaller deviation, as a share of employment, is what rounding leaves of an exact figure


def with_bands(panel: Panel, result: Reconciled, c: Constants) -> tuple[Columns, Columns]:
    """The columns of the sectors (S × T) and of their total (T)."""
    paths, length = result.paths, len(panel.years)
    # Last year's employment on this year's definition.
    before = np.pad(
        paths.employed[:, :-1] * np.exp(paths.shifts + result.basis_steps), ((0, 0), (1, 0)), constant_values=np.nan
    )
    now, earlier = np.nan_to_num(paths.employed)[:, None], np.nan_to_num(before)[:, None]
    last_year = earlier * np.eye(length, k=1)
    levels = panel.state(now * np.eye(length), 0 * last_year)
    jobs = levels - panel.state(last_year, last_year)

    # Beside a year whose figure could not be met, a change runs from one source to another.
    misfit, total_misfit = (gap**2 @ (np.eye(length) + np.eye(length, k=1)) for gap in _misfits(result))
    total_misfit[1:] *= result.basis_steps == 0  # the total's step is known, but not how sectors share it
    own = paths.errors.by_sector()
    level_variance, jobs_variance = (np.maximum((views * (own @ views)).sum(axis=1), 0) for views in (levels, jobs))
    return (
        _columns(paths.employed, before, level_variance, jobs_variance + misfit, c),
        _columns(
            paths.employed.sum(axis=0),
            before.sum(axis=0),
            paths.errors.variance_of(levels),
            paths.errors.variance_of(jobs) + total_misfit,
            c,
        ),
    )


def _misfits(result: Reconciled) -> tuple[Floats, Floats]:
    """In persons, by sector and in total, how far each year lies from the figures that it could not meet."""
    employed = result.paths.employed
    by_sector, in_total = np.zeros(employed.shape), np.zeros(employed.shape[1])
    for figure in result.missed:
        ours, cells = figure.measure(employed), (figure.members, figure.at)
        by_sector[cells] = np.maximum(by_sector[cells], employed[cells] * abs(figure.value / ours - 1) if ours else 0)
        if figure.is_total:
            in_total[figure.at] = abs(figure.value - ours)
    return by_sector, in_total


def _columns(employed: Floats, before: Floats, variance: Floats, jobs_variance: Floats, c: Constants) -> Columns:
    error, jobs_error = (
        np.where(one > (NO_DOUBT * employed) ** 2, np.sqrt(one), 0) for one in (variance, jobs_variance)
    )
    factor = np.exp(c.band * np.divide(error, employed, out=np.zeros_like(error), where=employed > 0))
    jobs = employed - before
    return {
        "employed": employed,
        "lower": employed / factor,
        "upper": employed * factor,
        "net_jobs": jobs,
        "net_jobs_lower": jobs - c.jobs_band * jobs_error,
        "net_jobs_upper": jobs + c.jobs_band * jobs_error,
    }
