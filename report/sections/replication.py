"""Each study's published figures beside this lake's."""

from collections.abc import Iterator

from markupsafe import Markup

from ..blocks import Block, Figure, Text
from ..charts import Grid
from ..edition import Edition, Row, only
from ..language import Language, catalogue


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
    notes = {note: n for n, note in enumerate(dict.fromkeys(row.note for row in rows if row.note), start=1)}

    def reference(note: str | None) -> Markup:
        return Markup("[{}]").format(lang.digits(notes[note])) if note else Markup()

    def cells(row: Row) -> list[str]:
        decimals = _decimals(row.published)
        figures = (lang.number(value, decimals) for value in (row.published, row.reproduced))
        return [lang.stored(row.figure), *figures, lang.number(row.gap, decimals, signed=True), reference(row.note)]

    headings = [lang.say("Figure"), lang.say("Published"), lang.say("Reproduced"), lang.say("Gap"), lang.say("Note")]
    return Figure(
        name=f"replication-{study}",
        title=lang.name("study", study),
        unit=lang.say("Each row names its unit; the gap is reproduced less published"),
        panels=[Grid(headings, [cells(row) for row in rows], numeric=(1, 2, 3))],
        rows=rows,
        columns="study figure published reproduced gap note",
        source=lang.say("{authors}, and Karnama", authors=lang.name("authors", study)),
        notes=[reference(note) + " " + lang.stored(note) for note in notes],
    )


def _decimals(published: float) -> int:
    """As many as the study prints, and at least one for a small figure, so that rounding hides no gap."""
    printed = next((n for n in range(4) if abs(round(published, n) - published) < 1e-9), 4)
    return max(printed, int(abs(published) < 100), 2 * int(abs(published) < 10))
