"""Census samples and years of the LFS and the HEIS, as benchmarks or as head counts of the user's sectors."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import log
from typing import NamedTuple

from ...common.findings import Finding, note, warning
from ...common.phrases import Phrase, joined
from ...common.settings.employment import EmploymentSettings
from .iran import KNOWN_NAMES, sectors_of_industry
from .sector import TABLE, Annual, Sector, SurveyCounts, is_residual, listed

FEWEST_RECORDS = 25  # a count that rests on fewer is off by 20% or more through sampling alone
MOST_UNKNOWN = 0.2  # of the employed; beyond it the sample does not really record industry
# How far, in logs, a sample's count may lie from the nearest supplied one: at once, and for each year between them.
LEEWAY, LEEWAY_A_YEAR = 0.35, 0.04


class Cell(NamedTuple):
    """The employed of one industry in one sample. An industry that is not known is None."""

    section: str | None
    revision: int | None
    division: int | None
    persons: float
    records: int


@dataclass(frozen=True, kw_only=True)
class Sample:
    source: str  # census, lfs or heis
    year: int
    cells: Sequence[Cell]


@dataclass
class _Counts:
    by_sector: dict[str, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    records: dict[str, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    thin: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))


def with_samples(
    supplied: Mapping[str, Annual], samples: Sequence[Sample], settings: EmploymentSettings
) -> tuple[list[Sector], list[Finding]]:
    """The sectors with what national samples add to them."""
    names, findings = list(supplied), []
    counts = {"census": _Counts(), "lfs": _Counts(), "heis": _Counts()}
    for sample in samples:
        persons, records = _by_sector(sample, names)
        if why := _unfit(sample, persons, supplied):
            report = note if sample.source == "heis" else warning  # nobody supplies the HEIS in order to count jobs
            findings.append(report("sample_applies", not_used(sample.source, sample.year, why), table=TABLE))
            continue
        for name in persons:
            if records[name] >= FEWEST_RECORDS or is_residual(name):
                counts[sample.source].by_sector[name][sample.year] = persons[name]
                counts[sample.source].records[name][sample.year] = records[name]
            else:
                counts[sample.source].thin[name].append(sample.year)
    for source, counted in counts.items():
        if counted.thin:
            cells = [
                Phrase("{sector} {years}", sector=name, years=listed(years)) for name, years in counted.thin.items()
            ]
            message = Phrase(
                "{source} counts that rest on fewer than {count} records are not used: {cells}",
                source=source,
                count=FEWEST_RECORDS,
                cells=joined(cells, "; "),
            )
            findings.append(note("sample_is_thin", message, table=TABLE))
        if counted.by_sector and (absent := [name for name in names if not _is_industry(name)]):
            message = Phrase(
                "the {source} cannot count {sectors}: no industry goes by such a name",
                source=source,
                sectors=joined(absent),
            )
            findings.append(note("sample_has_sector", message, table=TABLE))

    sectors = []
    for name in names:
        census, lfs = counts["census"].by_sector[name], counts["lfs"].by_sector[name]
        sector = Sector(name=name, benchmarks=supplied[name])
        sector = _add_benchmarks(sector, census, "census")
        if settings.lfs == "benchmarks":
            sector = _add_benchmarks(sector, lfs, "lfs")
        elif len(lfs) > 1 and not is_residual(name):
            sector = replace(sector, indicators={f"lfs.{name}": lfs})
        if not is_residual(name) and len(heis := counts["heis"].by_sector[name]) > 1:
            sector = replace(sector, survey=SurveyCounts(f"heis.{name}", heis, counts["heis"].records[name]))
        sectors.append(sector)
    for source in counts:
        if years := {year for sector in sectors for year, origin in sector.sources.items() if origin == source}:
            message = Phrase(
                "benchmarks of {years} come from the {source} sample; the bands omit its sampling error",
                years=listed(years),
                source=source,
            )
            findings.append(note("sample_is_benchmark", message, table=TABLE))
    if settings.lfs == "benchmarks" and not any("lfs" in sector.sources.values() for sector in sectors):
        message = Phrase("employment.lfs asks for benchmarks from the LFS, but no national year of it gives any")
        findings.append(warning("sample_applies", message, table=TABLE))
    return sectors, findings


def not_used(source: str, year: int, why: str) -> Phrase:
    return Phrase("{source} {year} is not used: {why}", source=source, year=year, why=why)


def _add_benchmarks(sector: Sector, counts: Annual, source: str) -> Sector:
    """The LFS and a census count differently, so a change from one to the other is a break of unknown size."""
    added = {year: persons for year, persons in counts.items() if year not in sector.benchmarks}
    benchmarks = {**sector.benchmarks, **added}
    switches = [later for earlier, later in pairwise(sorted(benchmarks)) if (earlier in added) != (later in added)]
    return replace(
        sector,
        benchmarks=benchmarks,
        sources={**sector.sources, **dict.fromkeys(added, source)},
        breaks=tuple(switches) if source == "lfs" else sector.breaks,
    )


def _by_sector(sample: Sample, names: Collection[str]) -> tuple[dict[str, float], dict[str, int]]:
    persons = {name: 0.0 for name in names if _is_industry(name)}
    records = dict.fromkeys(persons, 0)
    residual = [name for name in names if is_residual(name)]
    for cell in sample.cells:
        closest = sectors_of_industry(cell.section, cell.revision, cell.division) if cell.section else residual
        if name := next((name for name in closest if name in names), None):
            persons[name] += cell.persons
            records[name] += cell.records
    return persons, records


def _is_industry(name: str) -> bool:
    return name in KNOWN_NAMES or is_residual(name)


def _unfit(sample: Sample, persons: Mapping[str, float], supplied: Mapping[str, Annual]) -> str | None:
    unknown = sum(cell.persons for cell in sample.cells if cell.section is None)
    if unknown > MOST_UNKNOWN * (employed := sum(cell.persons for cell in sample.cells)):
        return Phrase("the industry of {share:.0%} of its employed is not known", share=unknown / employed)
    nearest = {name: min(supplied[name], key=lambda year: abs(year - sample.year)) for name in persons}
    theirs, ours = sum(supplied[name][year] for name, year in nearest.items()), sum(persons[name] for name in nearest)
    if theirs > 0:
        gap = max(abs(year - sample.year) for year in nearest.values())
        if ours <= 0 or abs(log(ours / theirs)) > LEEWAY + LEEWAY_A_YEAR * gap:
            return Phrase(
                "its weights give {ours:,.0f} employed where the nearest supplied benchmarks have {theirs:,.0f}; "
                "benchmarks must be in persons, and for the whole country",
                ours=ours,
                theirs=theirs,
            )
    return None
