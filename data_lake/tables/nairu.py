"""The NAIRU, potential output and core inflation, with what is needed to judge them."""

from dataclasses import replace

from ..declare import Column, Table

_PERIOD = Column("period", "int16", "Solar Hijri year. `karnama nairu` writes its file's own years or quarters.")
_LOG_POINTS = "100 × log difference"


def _banded(stem: str, suffix: str, description: str, unit: str, top: float | None = None) -> tuple[Column, ...]:
    bounds = (0, top) if stem in ("nairu", "potential_output") else None
    band = "end of the 90% band, which includes doubt about the parameters and the specification."
    return (
        Column(f"{stem}{suffix}", "float64", description, unit, required=True, bounds=bounds),
        Column(f"{stem}_lower{suffix}", "float64", f"Lower {band}", unit, required=True, bounds=bounds),
        Column(f"{stem}_upper{suffix}", "float64", f"Upper {band}", unit, required=True, bounds=bounds),
    )


_ESTIMATES = (
    *_banded("nairu", "_pct", "The unemployment rate at which inflation settles at its core rate.", "%", 100),
    *_banded("output_gap", "_pct", "Real GDP above potential output.", _LOG_POINTS),
    *_banded("potential_output", "", "The trend of real GDP.", "that of real GDP"),
    *_banded("core_inflation", "_pct", "The trend of inflation, at an annual rate.", _LOG_POINTS),
)
_HP = (
    Column("hp_nairu_pct", "float64", "The Hodrick-Prescott trend of unemployment, for comparison.", "%"),
    Column("hp_output_gap_pct", "float64", "The Hodrick-Prescott cycle of real GDP, for comparison.", _LOG_POINTS),
)

NAIRU = Table(
    name="results.nairu",
    description="The NAIRU, output gap, potential output and core inflation, each estimated from the whole sample.",
    key=("period",),
    columns=(
        _PERIOD,
        *_ESTIMATES,
        Column(
            "reliable",
            "bool",
            "The NAIRU may be quoted: its band is narrow, and both equations that identify it hold. See doubt.",
            required=True,
        ),
        Column("unemployment_pct", "float64", "The observed unemployment rate, if any.", "%", bounds=(0, 100)),
        Column(
            "gdp_real", "float64", "Observed real GDP, if any; see gdp_basis.", "that of the input", bounds=(0, None)
        ),
        Column("inflation_pct", "float64", "The observed change in the CPI, at an annual rate.", _LOG_POINTS),
        *_HP,
        Column(
            "gdp_basis",
            "string",
            "What gdp_real, potential output and the gap cover: the GDP series as given, GDP without oil, or that "
            "carried on by the total's growth.",
            codes=("total", "non_oil", "non_oil_carried"),
        ),
        Column(
            "doubt",
            "string",
            "The gravest reason why reliable is false; NULL where it is true.",
            codes=(
                "out_of_range",
                "okun_fails",
                "phillips_fails",
                "wide_band",
                "large_gap",
                "extrapolated",
                "exceptional_period",
            ),
        ),
    ),
)

QUARTERLY = Table(
    name="results.nairu_quarterly",
    description=(
        "As results.nairu, from a separate fit to the quarterly series. Observed values are seasonally adjusted."
    ),
    key=("period",),
    columns=(Column("period", "string", "The quarter in the calendar of its series, as 1390Q1."), *NAIRU.columns[1:]),
)

FILTERED = Table(
    name="results.nairu_filtered",
    description=(
        "As results.nairu, but each period's estimate uses the data up to that period only, with the whole sample's "
        "parameters. It is NULL until its series has been observed."
    ),
    key=("period",),
    columns=(_PERIOD, *(replace(column, required=False) for column in _ESTIMATES)),
)

PARAMETERS = Table(
    name="results.nairu_parameters",
    description="The parameters of the heaviest NAIRU specification, per period, and each specification's weight.",
    key=("parameter",),
    columns=(
        Column("parameter", "string", "The parameter, such as okun_gap_0 or nairu_sd."),
        Column("description", "string", "What it measures, with its symbol in the equations.", required=True),
        Column("estimate", "float64", "The posterior mode; without priors, maximum likelihood.", required=True),
        Column("std_error", "float64", "From the curvature at the estimate; NULL on a bound.", bounds=(0, None)),
        Column("on_bound", "bool", "The estimate sits on a sign restriction or another limit.", required=True),
        Column(
            "prior_weight_pct",
            "float64",
            "Posterior variance as a share of prior variance: near 100, the data say nothing. NULL without priors.",
            "%",
            bounds=(0, 100),
        ),
    ),
)

TESTS = Table(
    name="results.nairu_tests",
    description="Unit-root tests of the NAIRU model's inputs, tests of its residuals, and of the gap's effects.",
    key=("test", "series"),
    columns=(
        Column("test", "string", "The test, such as adf, kpss, ljung_box, jarque_bera or gap_effect."),
        Column("series", "string", "The input, its change, or the equation whose residuals are tested."),
        Column("null_hypothesis", "string", "What a small p-value speaks against.", required=True),
        Column("statistic", "float64", "The test statistic; NULL where there are too few observations."),
        Column("p_value", "float64", "Its p-value. That of KPSS is cut off at 0.01 and 0.10.", bounds=(0, 1)),
        Column("rejected", "bool", "The null hypothesis is rejected at 5%."),
        Column("observations", "int32", "How many observations the test had.", required=True, bounds=(0, None)),
    ),
)

REVISIONS = Table(
    name="results.nairu_revisions",
    description=(
        "The model estimated again, parameters included, as years are added one at a time. Rows whose period is "
        "their last_period are real-time estimates, though from today's release of the data."
    ),
    key=("last_period", "period"),
    columns=(
        Column("last_period", "int16", "The last period of the shortened sample."),
        _PERIOD,
        Column("nairu_pct", "float64", "The NAIRU from the shortened sample.", "%", required=True),
        Column("nairu_revision_pct", "float64", "The whole sample's NAIRU less this one.", "points", required=True),
        Column("output_gap_pct", "float64", "The gap from the shortened sample.", _LOG_POINTS, required=True),
        Column("output_gap_revision_pct", "float64", "The whole sample's gap less this one.", "points", required=True),
        *_HP,
    ),
)

TABLES = (NAIRU, FILTERED, PARAMETERS, TESTS, REVISIONS, QUARTERLY)
