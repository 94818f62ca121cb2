"""Each study's published figures beside this lake's."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from markupsafe import Markup

from ..blocks import Block, Figure, Fold, Text
from ..charts import Grid
from ..edition import Edition, Row, first, only, split
from ..language import Language, catalogue
from ..marks import row_badges
from . import Section

_REPEATS, _LONG = 3, 40  # a sentence in this many rows' notes, and of this many characters, becomes a footnote


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    yield Text(
        lang.say(
            "The figures that the five studies print, beside the same figures computed from this version. The data "
            "and some assumptions differ from the studies’, and the notes say how."
        )
    )
    for study in catalogue("names")["study"]:
        if rows := only(edition.rows("results.replication"), study=study):
            bases = split(rows, lambda row: _values(lang, row).get("source"))
            figures = [_study(edition, lang, study, members) for members in bases.values()]
            yield Fold(lang.name("study", study), figures, technical=True)
        else:
            yield Text(lang.say("{study}: not reproduced in this version.", study=lang.name("study", study)), "absent")


def _study(edition: Edition, lang: Language, study: str, rows: list[Row]) -> Figure:
    title, sentences, about = lang.name("study", study), lang.phrases.sentences, _values(lang, rows[0])
    if "source" in about:  # the mobility model repeats its figures for each source of moves
        title = lang.say("{study}, on {basis}", study=title, basis=lang.stored(about["source"]))
        estimation = first(edition.rows("results.mobility_estimations"), transitions=about.get("transitions"))
        rows = [row.joined(estimation, "coverage", "national") for row in rows]
    counts = Counter(sentence for row in rows for sentence in sentences(row.note))
    general = [sentence for sentence, count in counts.items() if count == len(rows) > 1]
    repeated = [s for s, count in counts.items() if count >= _REPEATS and len(s) >= _LONG and s not in general]
    footnotes = {sentence: Markup("[{}]").format(lang.digits(n)) for n, sentence in enumerate(repeated, start=1)}

    def cells(row: Row, marks: Markup) -> list[str]:
        label = Markup(" ").join([_label(lang, row), *(footnotes[s] for s in repeated if s in sentences(row.note))])
        decimals, grouped = _decimals(row), abs(row.published) >= 10_000  # a smaller figure may be a year
        figures = (lang.number(value, decimals, grouped=grouped) for value in (row.published, row.reproduced))
        return [label + marks, *figures, lang.number(row.gap, decimals, signed=True)]

    def remark(row: Row) -> Markup:
        return Markup(" ").join(
            lang.stored(sentence) for sentence in sentences(row.note) if sentence not in general + repeated
        )

    table = list(map(cells, rows, row_badges(edition, lang, rows)))
    headings = [lang.say("Figure"), lang.say("Published"), lang.say("Reproduced"), lang.say("Gap")]
    return Figure(
        name=f"replication-{study}",
        title=title,
        unit=lang.say("Each row names its unit; the gap is reproduced less published"),
        panels=[Grid(headings, table, numeric=(1, 2, 3), remarks=[remark(row) for row in rows])],
        rows=rows,
        columns="study figure published reproduced gap note",
        source=lang.say("{authors}, and Karnama", authors=lang.name("authors", study)),
        notes=[*map(lang.stored, general), *(number + " " + lang.stored(text) for text, number in footnotes.items())],
    )


def _values(lang: Language, row: Row) -> Mapping[str, Any]:
    return lang.phrases.keyed(row.figure)[1]


def _label(lang: Language, row: Row) -> Markup:
    values = _values(lang, row)
    if not {"scenario", "variable"} <= set(values):
        return lang.stored(values["figure"] if "source" in values else row.figure)
    # The equilibrium model names its figures by their codes.
    what = lang.join(lang.name(kind, values[kind]) for kind in ("variable", "sector") if kind in values)
    return lang.say("{scenario}: {what} (% change)", scenario=lang.name("scenario", values["scenario"]), what=what)


def _decimals(row: Row) -> int:
    """As many as the study prints, and enough for ours that rounding hides no gap."""
    printed = next((n for n in range(3) if abs(round(row.published, n) - row.published) < 1e-9), 3)
    if row.reproduced is None or row.reproduced.is_integer() or abs(row.published) >= 10_000:
        return printed
    return max(printed, 2 if abs(row.published) < 1 else 1)


SECTION = Section(place=100, title=lambda lang: lang.say("Published and reproduced"), blocks=blocks)
