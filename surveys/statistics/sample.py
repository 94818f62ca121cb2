"""One survey year, weighted and ready for estimation, and the groups in it that many indicators share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...common.errors import DataError
from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase
from ...common.settings.statistics import StatisticsSettings
from ..dirt import NEGLIGIBLE_PCT
from .breakdowns import Breakdown
from .columns import ACTIVITIES, ADULT_AGE, Floats, Ints, Mask, numbers, positions, with_weight
from .coverage import NATIONAL, coverage_of, label_of
from .design import Design, design_of
from .estimators import Statistic
from .raking import raked
from .tabulate import Tabulator

# What every sample needs. The LFS needs `quarter` and `visit` too.
DESIGN_COLUMNS = ("household_id", "member", "female", "age", "urban", "province", "weight", "stratum", "cluster")


@dataclass(frozen=True)
class Figures:
    """Indicators about one population. The refresh splits them by its breakdowns, and `tabulate` by any columns."""

    population: Mask
    measures: Mapping[str, Statistic]
    caveat: Phrase | None = None
    by_household: bool = False  # the respondent is the household
    by_head: bool = False  # and `population` holds only its head
    quarterly: bool = False
    ages: Breakdown | None = None  # in place of the usual age groups
    only: tuple[str, ...] | None = None  # the breakdowns that make sense, if not all


class Sample:
    """`population` is that year's rows of core.population, for raking. `minimum_wage` is in rials a month."""

    def __init__(
        self,
        people: pd.DataFrame,
        *,
        source: str,
        year: int,
        settings: StatisticsSettings,
        population: pd.DataFrame | None = None,
        minimum_wage: float | None = None,
    ) -> None:
        self.source, self.year, self.settings, self.minimum_wage = source, year, settings, minimum_wage
        self.label, self.findings = label_of(source, year), list[Finding]()
        self.people = with_weight(people)
        if self.people.empty:
            raise DataError(f"{self.label}: no record has a weight, so nothing can be estimated")
        if lost := len(people) - len(self.people):
            message = Phrase(
                "{survey}: {count:,} records have no weight and are left out.", survey=self.label, count=lost
            )
            report = warning if 100 * lost >= NEGLIGIBLE_PCT * len(people) else note
            self.findings.append(report("no_weight", message, rows=lost))
        self.coverage, design = coverage_of(self.people, source, year), design_of(self.people)
        if self.coverage != NATIONAL:
            self.findings.append(warning("not_national", not_national(self.label, self.coverage)))
        self.findings += design_findings(self.label, design)
        self.design = self._raked(design, population) if settings.rake else design
        self.is_raked = self.design.calibration is not None
        self.totals = self.is_raked or source != "heis"  # the weights add up to the population
        self.everyone = np.ones(len(self.people), dtype=bool)
        self.age = self.numbers("age")
        self.tabulator = Tabulator(
            label=self.label,
            design=self.design,
            breakdowns={},
            precision=settings.precision,
            respondent=respondents_of(self.people, source),
            findings=self.findings,
        )
        self.answered = self.tabulator.answered

    def numbers(self, column: str) -> Floats:
        return numbers(self.people[column])

    def tabulator_of(self, figures: Figures) -> Tabulator:
        return replace(self.tabulator, respondent=self.household) if figures.by_household else self.tabulator

    @cached_property
    def activity(self) -> Ints:
        return positions(self.people["activity"], ACTIVITIES)

    @cached_property
    def adults(self) -> Mask:
        """Those aged 15 and over whose activity is known."""
        return self.answered(self.age >= ADULT_AGE, self.activity >= 0, Phrase("activity"), Phrase("labour indicators"))

    @cached_property
    def workers(self) -> Mask:
        return self.adults & (self.activity == 0)

    @cached_property
    def household(self) -> Ints:
        return pd.factorize(self.people["household_id"])[0]

    @cached_property
    def household_size(self) -> Ints:
        return np.bincount(self.household)[self.household]

    @cached_property
    def heads(self) -> Mask:
        """A household is counted through its head, so that it shares its members' design and raking.

        Where a file names no head, or two, the first member stands in.
        """
        order = np.lexsort((self.numbers("member"), -positions(self.people["relation"], ("head",))))
        heads = np.zeros(len(order), dtype=bool)
        heads[order[np.unique(self.household[order], return_index=True)[1]]] = True
        return heads

    def _raked(self, design: Design, population: pd.DataFrame | None) -> Design:
        """A sample that cannot be raked keeps its own weights, and its rows say so."""
        try:
            if self.coverage != NATIONAL:
                raise DataError(Phrase("core.population is national and the sample is not"))
            if population is None or population.empty:
                raise DataError(Phrase("core.population does not have that year; add it to the inbox's macro folder"))
            result = raked(design, self.people, population, by_household=self.source == "heis")
        except DataError as reason:
            message = Phrase("{survey} keeps the survey's weights: {reason}.", survey=self.label, reason=reason.args[0])
            self.findings.append(warning("not_raked", message))
            return design
        factor = result.weight / design.weight
        message = Phrase(
            "{survey}: raked from {before:,.0f} to {after:,.0f} people, by factors from {least:.2f} to {most:.2f}.",
            survey=self.label,
            before=design.weight.sum(),
            after=result.weight.sum(),
            least=factor.min(),
            most=factor.max(),
        )
        self.findings.append(note("raked", message))
        return result


def respondents_of(people: pd.DataFrame, source: str) -> Ints | None:
    """Who gave each record. None where each record is another person, as it is outside the LFS."""
    if source != "lfs":
        return None
    return pd.factorize(pd.factorize(people["household_id"])[0] * 2**15 + numbers(people["member"]))[0]


def not_national(label: Phrase, coverage: Phrase) -> Phrase:
    return Phrase("{survey} is not a national sample. Its figures cover: {coverage}.", survey=label, coverage=coverage)


def design_findings(label: Phrase, design: Design) -> list[Finding]:
    message = Phrase(
        "{survey}: strata with one cluster ({count}) join a neighbour for the standard errors.",
        survey=label,
        count=design.lonely,
    )
    return [note("lonely_clusters", message)] if design.lonely else []
