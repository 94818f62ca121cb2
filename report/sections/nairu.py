"""The NAIRU, the output gap and core inflation."""

from collections.abc import Iterator

from ..blocks import Block, Figure, Text
from ..charts import Lines, Point, Series
from ..edition import Edition, Row
from ..language import Language
from .shared import absent, model_source, warnings_on


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    rows = edition.rows("results.nairu")
    if not rows:
        yield absent(lang, lang.say("the NAIRU model, and series of real GDP, consumer prices and unemployment"))
        return
    yield Text(
        lang.say(
            "The NAIRU is the unemployment rate at which inflation settles at its core rate. Neither it nor potential "
            "output can be observed: both are estimated from the whole sample, and the latest years are revised most "
            "as data are added."
        )
    )

    def figure(stem: str, title: str, unit: str, other: str, label: str, *notes: str) -> Figure:
        points = [_estimate(row, stem) for row in rows]
        others = [Point(row.period, value) for row in rows if (value := getattr(row, other)) is not None]
        series = [
            Series(lang.say("Estimate"), points, band=lang.say("90% band")),
            Series(label, others, 2, "markers" if stem == "nairu" else "line"),
        ]
        return Figure(
            name=stem,
            title=title,
            unit=unit,
            panels=[Lines("", series, wide=True)],
            rows=rows,
            columns=f"period {stem}_pct {stem}_lower_pct {stem}_upper_pct {other}" + " reliable" * (stem == "nairu"),
            source=model_source(edition, lang, "nairu", rows),
            notes=notes,
        )

    observed = sum(row.unemployment_pct is not None for row in rows)
    yield figure(
        "nairu",
        lang.say("The NAIRU and unemployment"),
        lang.say("% of the labour force"),
        "unemployment_pct",
        lang.say("Observed unemployment"),
        lang.say("Unemployment is observed in {observed} of {all} years.", observed=observed, all=len(rows)),
        ""
        if all(row.reliable for row in rows)
        else lang.say("The line is dashed where the band is too wide to quote."),
    )
    yield figure(
        "output_gap",
        lang.say("Output gap"),
        lang.say("Log points: 100 × log(GDP / potential output), about a percentage when small"),
        "hp_output_gap_pct",
        lang.say("Hodrick–Prescott filter, for comparison"),
    )
    yield figure(
        "core_inflation",
        lang.say("Core inflation"),
        lang.say("Log points a year: 100 × the change in log prices, about a percentage when small"),
        "inflation_pct",
        lang.say("Observed inflation"),
    )
    yield from warnings_on(edition, lang, rows)


def _estimate(row: Row, stem: str) -> Point:
    value, low, high = (getattr(row, f"{stem}{end}_pct") for end in ("", "_lower", "_upper"))
    return Point(row.period, value, (low, high), doubtful=stem == "nairu" and not row.reliable)
