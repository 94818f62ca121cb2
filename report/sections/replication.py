"""Each study's published figures beside this lake's."""

import re
from collections import Counter
from collections.abc import Iterator

from markupsafe import Markup

from ..blocks import Block, Figure, Fold, Text
from ..charts import Grid
from ..edition import Edition, Row, only, split
from ..language import Language, catalogue
from ..marks import row_badges
from ..shared import sentences
from . import Section

_REPEATS = 3  # a sentence in this many rows' notes becomes a footnote
_CGE_FIGURE = re.compile(r"(\w+): (\w+)(?:, (\w+))? \(% change\)")


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    yield Text(
        lang.say(
            "The figures that the five studies print, beside the same figures computed from this version. The data "
            "and some assumptions differ from the studies’, and the notes say how."
        )
    )
    for study in catalogue("names")["study"]:
        if rows := only(edition.rows("results.replication"), study=study):
            bases = split(rows, lambda row: _basis(row)[1])
            figures = [_study(edition, lang, study, basis, members) for basis, members in bases.items()]
            yield Fold(lang.name("study", study), figures, technical=True)
        else:
            yield Text(lang.say("{study}: not reproduced in this version.", study=lang.name("study", study)), "absent")


def _study(edition: Edition, lang: Language, study: str, basis: str, rows: list[Row]) -> Figure:
    title = lang.name("study", study)
    if basis:
        title = lang.say("{study}, on {basis}", study=title, basis=lang.stored(basis))
        used = (run for run in edition.rows("results.mobility_estimations") if run.transitions in basis.lower())
        estimation = next(used, None)
        rows = [row.joined(estimation, "coverage") for row in rows]
    counts = Counter(sentence for row in rows for sentence in sentences(row.note))
    general = [sentence for sentence, count in counts.items() if count == len(rows) > 1]
    repeated = [sentence for sentence, count in counts.items() if count >= _REPEATS and sentence not in general]
    footnotes = {sentence: Markup("[{}]").format(lang.digits(n)) for n, sentence in enumerate(repeated, start=1)}

    def cells(row: Row, marks: Markup) -> list[str]:
        label = Markup(" ").join(
            [_label(lang, _basis(row)[0]), *(footnotes[s] for s in repeated if s in sentences(row.note))]
        )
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


def _basis(row: Row) -> tuple[str, str]:
    """The figure, and what it was estimated on. The mobility model repeats its figures for each source of moves."""
    match = re.fullmatch(r"(.+) \(on (.+ transitions)\)", row.figure)
    return (match[1], match[2]) if match else (row.figure, "")


def _label(lang: Language, figure: str) -> Markup:
    """The equilibrium model names its figures by their codes."""
    if not (match := _CGE_FIGURE.fullmatch(figure)):
        return lang.stored(figure)
    scenario, variable, sector = match.groups()
    what = lang.join([lang.name("variable", variable), *([lang.name("sector", sector)] if sector else [])])
    return lang.say("{scenario}: {what} (% change)", scenario=lang.name("scenario", scenario), what=what)


def _decimals(row: Row) -> int:
    """As many as the study prints, and enough for ours that rounding hides no gap."""
    printed = next((n for n in range(3) if abs(round(row.published, n) - row.published) < 1e-9), 3)
    if row.reproduced is None or row.reproduced.is_integer() or abs(row.published) >= 10_000:
        return printed
    return max(printed, 2 if abs(row.published) < 1 else 1)


SECTION = Section(place=100, title=lambda lang: lang.say("Published and reproduced"), blocks=blocks)
