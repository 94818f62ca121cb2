"""How the estimates change as years are added one at a time."""

import numpy as np
import pandas as pd

from ...common.errors import ModelError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.progress import Progress
from ...common.settings.nairu import NairuSettings
from .fit import fit_model
from .hodrick_prescott import hp_columns
from .sample import Sample
from .system import GAP, NAIRU

TABLE = "results.nairu_revisions"
COLUMNS = (
    *("last_period", "period", "nairu_pct", "nairu_revision_pct", "output_gap_pct", "output_gap_revision_pct"),
    *("hp_nairu_pct", "hp_output_gap_pct"),
)


def measure_revisions(
    sample: Sample, settings: NairuSettings, final: pd.DataFrame, years: int, progress: Progress
) -> tuple[pd.DataFrame, list[Finding]]:
    """Each shortened sample is fitted as if it were all there is: later data reach neither priors nor starts."""
    lengths = range(len(sample) - sample.per_year, 0, -sample.per_year)[:years]
    vintages, findings = [], []
    for done, length in enumerate(reversed(lengths), 1):
        short = sample.head(length)
        if not short.shortage():
            try:
                vintages.append(_vintage(short, settings, final.head(length)))
            except ModelError:
                message = Phrase(
                    "The sample that ends in {period} is left out of the revisions: the model did not converge on it",
                    period=short.periods[-1],
                )
                findings.append(warning("nairu_revision_failed", message, table=TABLE))
        progress("NAIRU: revisions", done, len(lengths))
    if not vintages:
        if years and not findings:
            message = Phrase("No revisions: a shorter sample would be too short for the model")
            findings.append(note("nairu_revisions", message))
        return pd.DataFrame(columns=list(COLUMNS)), findings

    table = pd.concat(vintages, ignore_index=True)
    first = table[table["period"] == table["last_period"]]
    nairu, gap = (np.sqrt(np.mean(first[f"{name}_revision_pct"] ** 2)) for name in ("nairu", "output_gap"))
    message = Phrase(
        "Later data revised the last period's NAIRU by {nairu:.2f} points and its output gap by {gap:.2f} "
        "(root mean square over {samples} shortened samples)",
        nairu=nairu,
        gap=gap,
        samples=len(first),
    )
    return table, [*findings, note("nairu_revisions", message, table=TABLE)]


def _vintage(sample: Sample, settings: NairuSettings, final: pd.DataFrame) -> pd.DataFrame:
    smoothed = fit_model(sample, settings).estimate[0]
    nairu, gap = np.clip(smoothed[:, NAIRU], 0, 100), smoothed[:, GAP]
    return pd.DataFrame(
        {
            "last_period": sample.periods[-1],
            "period": sample.periods,
            "nairu_pct": nairu,
            "nairu_revision_pct": final["nairu_pct"].to_numpy() - nairu,
            "output_gap_pct": gap,
            "output_gap_revision_pct": final["output_gap_pct"].to_numpy() - gap,
            **hp_columns(sample, settings),
        }
    )
