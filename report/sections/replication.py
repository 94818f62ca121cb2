"""Each study's published figures beside this lake's."""

import re
from collections import Counter
from collections.abc import Iterator

from markupsafe import Markup

from ..blocks import Block, Figure, Text
from ..charts import Grid
from ..edition import Edition, Row, only
from ..language import Language, catalogue
from .shared import with_detail

_REPEATS = 3  # a sentence in this many rows' notes becomes a footnote


def blocks(edition: Edition, lang: Language) -> Iterator[Block]:
    yield Text(
        lang.say(
            "The figures that the five studies print, beside the same figures computed from this version. The data "
            "and some assumptions differ from the studies’, and the notes say how."
        )
    )
    for study in catalogue("names")["study"]:
        if rows := only(edition.rows("results.replication"), study=study):
            yield _study(lang, study, rows)
        else:
            yield Text(lang.say("{study}: not reproduced in this version.", study=lang.name("study", study)), "absent")


def _study(lang: Language, study: str, rows: list[Row]) -> Figure:
    counts = Counter(sentence for row in rows for sentence in _sentences(row))
    repeated = [sentence for sentence, count in counts.items() if count >= _REPEATS]
    footnotes = {sentence: Markup("[{}]").format(lang.digits(n)) for n, sentence in enumerate(repeated, start=1)}

    def cells(row: Row) -> list[str]:
        decimals = _decimals(row.published)
        note = Markup(" ").join(footnotes.get(sentence) or lang.stored(sentence) for sentence in _sentences(row))
        grouped = abs(row.published) >= 10_000  # a smaller figure may be a year
        figures = (lang.number(value, decimals, grouped=grouped) for value in (row.published, row.reproduced))
        return [with_detail(lang.stored(row.figure), note), *figures, lang.number(row.gap, decimals, signed=True)]

    headings = [lang.say("Figure"), lang.say("Published"), lang.say("Reproduced"), lang.say("Gap")]
    return Figure(
        name=f"replication-{study}",
        title=lang.name("study", study),
        unit=lang.say("Each row names its unit; the gap is reproduced less published"),
        panels=[Grid(headings, [cells(row) for row in rows], numeric=(1, 2, 3))],
        rows=rows,
        columns="study figure published reproduced gap note",
        source=lang.say("{authors}, and Karnama", authors=lang.name("authors", study)),
        notes=[reference + " " + lang.stored(sentence) for sentence, reference in footnotes.items()],
    )


def _sentences(row: Row) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", row.note) if row.note else []


def _decimals(published: float) -> int:
    """As many as the study prints, and more for a small figure, so that rounding hides no gap."""
    printed = next((n for n in range(4) if abs(round(published, n) - published) < 1e-9), 4)
    return max(printed, 2 if abs(published) < 10 else 1 if abs(published) < 1000 else 0)
