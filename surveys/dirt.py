"""Faults in a few rows, ranked by how much of the published figures those rows hold."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..common.findings import Finding, note, warning
from ..common.phrases import Phrase, joined

# Rates are published to a tenth of a point, and no sampling error of a national figure is as small.
NEGLIGIBLE_PCT = 0.1
_LEAST_SHOWN_PCT = 0.0001
_MEASURES = {
    "persons": Phrase("weighted persons"),
    "households": Phrase("weighted households"),
    "jobs": Phrase("weighted jobs"),
    "income": Phrase("weighted income"),
    "spending": Phrase("weighted spending"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Dirt(Finding):
    """A warning until `ranked` has seen how much it touches."""

    subject: str  # the field; dirt of one check and subject adds up over a year's tables
    rows: np.ndarray  # places in the table as it was read
    asked: float  # the share of the table's rows that answer the question
    unweighted_pct: float
    weighted_pct: dict[str, float] = field(default_factory=dict)  # by what is measured: persons, income

    @property
    def effect(self) -> tuple[float, str]:
        shares = ((share, _MEASURES[measure]) for measure, share in self.weighted_pct.items())
        return max(shares, default=(self.unweighted_pct, Phrase("rows")))


class TableDirt:
    """One table's dirt, which stays tied to its rows while others are left out."""

    def __init__(self, rows: int) -> None:
        self._read, self._kept = rows, np.arange(rows, dtype=np.int32)
        self._found: list[Dirt] = []

    def narrow(self, wanted: np.ndarray) -> None:
        self._kept = self._kept[wanted]

    def add(
        self, faulty: np.ndarray, check: str, subject: str, message: Phrase, column: str | None, answered: int | None
    ) -> Dirt:
        rows, answered = self._kept[faulty], answered or len(faulty)
        self._found.append(
            Dirt(
                check=check,
                severity="warning",
                passed=False,
                message=message,
                column=column,
                rows_affected=len(rows),
                subject=subject,
                rows=rows,
                asked=answered / len(faulty),
                unweighted_pct=100 * len(rows) / answered,
            )
        )
        return self._found[-1]

    def weigh(self, measure: str, sizes: np.ndarray, total: float, *, counts: bool = False) -> None:
        """`sizes` has what each row adds to the `total`. A row whose size is lost is taken for an average one.

        Where the sizes are `counts`, dirt in a question that few are asked is set against those few.
        """
        if not self._found or not total > 0 or np.isnan(sizes).all():
            return
        whole = np.full(self._read, np.nan)
        whole[self._kept] = np.abs(sizes)
        whole[np.isnan(whole)] = np.nanmean(whole)
        for dirt in self._found:
            dirt.weighted_pct[measure] = min(100 * whole[dirt.rows].sum() / total / (dirt.asked if counts else 1), 100)


def weigh_together(measure: str, tables: Sequence[tuple[TableDirt, np.ndarray]], *, counts: bool = False) -> None:
    """For tables that between them hold all of the `measure`."""
    total = sum(float(np.nansum(np.abs(sizes))) for _, sizes in tables)
    for dirt, sizes in tables:
        dirt.weigh(measure, sizes, total, counts=counts)


def ranked(findings: Sequence[Finding]) -> list[Finding]:
    """The other findings, and then the dirt from the largest down. Of each kind, the smallest become notes for as long
    as together they are negligible."""
    dirt = sorted((finding for finding in findings if isinstance(finding, Dirt)), key=lambda found: found.effect)
    so_far: dict[tuple[str, str], float] = defaultdict(float)
    judged = []
    for found in dirt:
        share, measure = found.effect
        so_far[found.check, found.subject] += share
        report = note if so_far[found.check, found.subject] < NEGLIGIBLE_PCT else warning
        message = joined([found.message, _touches(share, measure)], ". ")
        finding = report(found.check, message, column=found.column, rows=found.rows_affected)
        judged.append(replace(finding, effect_pct=float(share)))
    return [*(finding for finding in findings if not isinstance(finding, Dirt)), *reversed(judged)]


def _touches(share: float, measure: str) -> Phrase:
    if share < _LEAST_SHOWN_PCT:
        return Phrase("This touches under {share:g}% of the {measure}.", share=_LEAST_SHOWN_PCT, measure=measure)
    return Phrase("This touches {share:g}% of the {measure}.", share=float(f"{share:.2g}"), measure=measure)
