"""What several sections need: survey intervals and credits, model credits, and small pieces of text."""

from collections.abc import Iterable, Iterator, Sequence

from markupsafe import Markup

from .blocks import Text, Tile
from .charts import Interval
from .edition import Edition, Row, is_national, is_synthetic, only, shown, split
from .language import Language, code, labels

SURVEYS = ("lfs", "heis", "census")  # the source of official rates first
Z_95 = 1.96
_FILES_NAMED = 3  # more are named by their folders


def interval(value: float, error: float | None, top: float = 100, bottom: float = 0) -> Interval | None:
    return None if error is None else (max(value - Z_95 * error, bottom), min(value + Z_95 * error, top))


def samples(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """The rows that may share a chart: one survey, one coverage, and all real or all synthetic."""
    groups = split(rows, lambda row: (SURVEYS.index(row.source), is_synthetic(row), not is_national(row), row.coverage))
    return (groups[key] for key in sorted(groups))


def latest(rows: Sequence[Row]) -> list[Row]:
    return only(rows, year=max(row.year for row in rows))


def in_order(kind: str, codes: Iterable[str]) -> list[str]:
    """Known codes in the order of data/names.toml, then the others as they came."""
    places = {code: place for place, code in enumerate(labels(kind))}
    return sorted(dict.fromkeys(codes), key=lambda code: places.get(code, len(places)))


def survey_title(lang: Language, title: str, rows: Sequence[Row]) -> Markup:
    return Markup("{}: {}").format(
        title, lang.join((lang.name("source", rows[0].source), lang.years(row.year for row in rows)))
    )


def survey_source(lang: Language, rows: Sequence[Row]) -> Markup:
    survey = lang.name("source", rows[0].source)
    if is_synthetic(rows[0]):
        return lang.say("Karnama’s estimates from synthetic records in the form of the {survey}", survey=survey)
    return lang.say("Karnama’s estimates from the Statistical Centre of Iran’s {survey}", survey=survey)


def caveats(lang: Language, rows: Sequence[Row]) -> list[Markup]:
    """Each sentence of the rows' caveats once, and any special weighting, with its years unless it holds in all."""
    years: dict[Markup, set[int]] = {}
    for (caveat, weighting), alike in split(rows, lambda row: (getattr(row, "caveat", None), row.weighting)).items():
        notes = [lang.stored(sentence) for sentence in lang.phrases.sentences(caveat)]
        for note in notes + [lang.name("weighting", weighting) + "."] * (weighting != "survey"):
            years.setdefault(note, set()).update(row.year for row in alike)
    together: dict[frozenset[int], list[Markup]] = {}
    for note, some in years.items():
        together.setdefault(frozenset(some), []).append(note)
    every = {row.year for row in rows}
    return [
        (Markup() if some == every else lang.years(some) + ": ") + Markup(" ").join(notes)
        for some, notes in together.items()
    ]


def survey_notes(lang: Language, rows: Sequence[Row]) -> list[Markup]:
    notes = caveats(lang, rows)
    if any(getattr(row, "indicator", "").endswith("_pay_gap_pct") and row.estimate < 0 for row in shown(rows)):
        notes.append(lang.say("A shortfall below zero means that women who have jobs are paid more than men."))
    if not all(row.reliable for row in shown(rows)):
        notes.append(lang.say("A hollow marker or a figure in parentheses rests on too thin a sample to be quoted."))
    if only(rows, confidential=True):
        notes.append(lang.say("Some figures are withheld to protect respondents."))
    return notes


def model_source(edition: Edition, lang: Language, study: str, rows: Sequence[Row]) -> Markup:
    credit = lang.say("Karnama’s model, after {study}", study=lang.name("authors", study))
    names = sorted(edition.files_behind(rows))
    if len(names) > _FILES_NAMED:
        names = sorted({name.partition("/")[0] + "/" for name in names})
    return (
        lang.say("{model}, with inputs from {files}", model=credit, files=lang.join(map(code, names)))
        if names
        else credit
    )


def absent(lang: Language, needs: Markup) -> Text:
    return Text(lang.say("This version has no such results. They need {needs}.", needs=needs), "absent")


def no_headline(lang: Language, topic: str, section: str, why: str = "") -> Tile:
    return Tile(topic=topic, section=section, sentence=why or lang.say("This version has no result to quote."))


def strong(text: str) -> Markup:
    return Markup("<b>{}</b>").format(text)
