"""The yearbook as an Excel workbook that is ready to print: its contents, then one table to a sheet."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from math import ceil
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from .edition import Edition
from .language import Language, plain
from .marks import marks
from .page import alerts
from .sections import sections
from .shared import in_order
from .sheets import Cell, Line, Sheet
from .yearbook import survey_sheets

WITHHELD, NO_FIGURE = "×", "–"
_INK, _SOFT, _WASH, _ALERT = "#12395b", "#53606d", "#eef3f8", "#9c1f1f"
_LABEL_WIDTH, _LEAST_WIDTH = 32, 84  # in characters; a title and its notes need room over a narrow table too
_A4 = 9


def yearbook(edition: Edition, lang: Language) -> bytes:
    models = (sheet for section in sections().values() if section.sheets for sheet in section.sheets(edition, lang))
    chapters = _numbered([*survey_sheets(edition, lang), *models])
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        book = _Book(workbook, edition, lang)
        book.contents(chapters)
        for number, sheet in (entry for sheets in chapters.values() for entry in sheets):
            book.table(number, sheet)
    return content.getvalue()


def _numbered(sheets: Sequence[Sheet]) -> dict[str, list[tuple[tuple[int, int], Sheet]]]:
    chapters = in_order("chapter", (sheet.chapter for sheet in sheets))
    return {
        chapter: [((major, minor), s) for minor, s in enumerate((s for s in sheets if s.chapter == chapter), start=1)]
        for major, chapter in enumerate(chapters, start=1)
    }


class _Book:
    def __init__(self, workbook: Workbook, edition: Edition, lang: Language) -> None:
        self.workbook, self.edition, self.lang = workbook, edition, lang
        self.persian = lang.direction == "rtl"
        self.start = "right" if self.persian else "left"
        self.digits = "[$-3000429]" if self.persian else ""  # Persian digits on the screen, numbers underneath
        self.style = cache(self._style)
        self.published = datetime.fromisoformat(edition.manifest.created_at)
        self.imprint = lang.say(
            "Version {version}, published {date}. Years are Solar Hijri.",
            version=edition.manifest.version,
            date=lang.date(self.published),
        )
        self.title = plain(lang.say("Iran’s labour market: statistical yearbook"))
        workbook.set_properties({"title": self.title, "author": "Karnama", "created": self.published})

    def contents(self, chapters: dict[str, list[tuple[tuple[int, int], Sheet]]]) -> None:
        lang, widths = self.lang, (8, 100)
        page = self._page(plain(lang.say("Contents")), widths)
        self._paragraph(page, 0, widths, self.title, bold=True, font_size=18, font_color=_INK)
        self._paragraph(page, 1, widths, self.imprint, font_color=_SOFT)
        at = 2
        for _, words in alerts(self.edition, lang):
            self._paragraph(page, at, widths, words, bold=True, font_color=_ALERT)
            at += 1
        heading = self.style(bold=True, font_color=_INK, bottom=1, align=self.start)
        page.merge_range(at + 1, 0, at + 1, 1, "", heading)
        page.write_string(at + 1, 0, plain(lang.say("Marks")), heading)
        at += 2
        for sign, meaning in self._signs().items():
            page.write_string(at, 0, sign, self.style(align="center"))
            page.write_string(at, 1, plain(meaning), self.style(align=self.start))
            at += 1
        for words in self._about():
            self._paragraph(page, at, widths, words, font_color=_SOFT)
            at += 1
        for chapter, sheets in chapters.items():
            page.merge_range(at + 1, 0, at + 1, 1, "", heading)
            page.write_string(at + 1, 0, plain(lang.name("chapter", chapter)), heading)
            at += 2
            for number, sheet in sheets:
                page.write_string(at, 0, self._number(number), self.style(align="center"))
                self._link(page, at, 1, self._tab(number, sheet), sheet.title)
                at += 1

    def table(self, number: tuple[int, int], sheet: Sheet) -> None:
        lang, count = self.lang, len(sheet.headings) - 1
        worded = any(isinstance(heading, str) for heading in sheet.headings[1:])
        longest = max(
            (len(f"{c.value or 0:,.{c.decimals}f}") for line in sheet.lines for c in line.cells if c), default=0
        )
        label = 10 if isinstance(sheet.lines[0].label, int) else _LABEL_WIDTH
        widths = [label] + [14 if worded else max(7, longest + 3)] * count
        spanned = widths + [_LEAST_WIDTH - sum(widths)] * (sum(widths) < _LEAST_WIDTH)
        page = self._page(self._tab(number, sheet), spanned)
        title = lang.say("Table {number}. {title}", number=self._number(number), title=sheet.title)
        self._paragraph(page, 0, spanned, title, bold=True, font_size=12, font_color=_INK)
        self._paragraph(page, 1, spanned, sheet.unit, font_color=_SOFT)
        if warnings := [words for _, words in marks(self.edition, lang, sheet.rows)]:
            self._paragraph(page, 2, spanned, " · ".join(map(plain, warnings)), bold=True, font_color=_ALERT)
        for column, heading in enumerate(sheet.headings):
            look = {"bold": True, "font_color": "white", "bg_color": _INK, "text_wrap": True}
            self._label(page, 3, column, heading, align="right" if column else self.start, **look)
        page.set_row(3, 42 if worded else 20)
        indent = 0
        for at, line in enumerate(sheet.lines, start=4):
            indent = indent or not line.cells
            self._line(page, at, line, count, int(indent), last=line is sheet.lines[-1])
        end = 5 + len(sheet.lines)
        notes = [*sheet.notes, *self._signs_in(sheet), lang.say("Source: {source}.", source=sheet.source)]
        for at, note in enumerate(notes, start=end):
            self._paragraph(page, at, spanned, note, font_size=9, font_color=_SOFT)
        self._link(page, end + len(notes) + 1, 0, plain(lang.say("Contents")), lang.say("Contents"))
        page.print_area(0, 0, end + len(notes) - 1, len(spanned) - 1)
        page.freeze_panes(4, 1)
        page.repeat_rows(0, 3)
        page.repeat_columns("A:A")

    def _line(self, page: Worksheet, at: int, line: Line, count: int, indent: int, last: bool) -> None:
        if not line.cells:
            self._label(page, at, 0, line.label, bold=True, font_color=_INK, bg_color=_WASH, align=self.start)
            page.write_row(at, 1, [None] * count, self.style(bg_color=_WASH))
            return
        look = {"bold": line.bold, "bottom": 1, "bottom_color": _INK if last else "#dce2e8"}
        self._label(page, at, 0, line.label, align=self.start, indent=indent, **look)
        for column, cell in enumerate(line.cells, start=1):
            if cell is None or cell.value is None:
                page.write_string(at, column, WITHHELD if cell else NO_FIGURE, self.style(align="right", **look))
            else:
                grey = {"italic": True, "font_color": _SOFT} if cell.doubtful else {}
                style = self.style(num_format=self._pattern(cell), align="right", **look, **grey)
                page.write_number(at, column, round(cell.value, cell.decimals) or 0, style)

    def _pattern(self, cell: Cell) -> str:
        number = f"#,##{0:.{cell.decimals}f}"
        opening, closing = ("\\(", "\\)") if cell.doubtful else ("", "_)")
        return ";".join(f"{self.digits}{opening}{sign}{number}{closing}" for sign in ("", "\\−"))

    def _signs(self) -> dict[str, str]:
        lang = self.lang
        return {
            "( )": lang.say("Too imprecise to be quoted."),
            WITHHELD: lang.say(
                "Withheld: fewer than {count} respondents, or it would give such a figure back.",
                count=self.edition.min_respondents,
            ),
            NO_FIGURE: lang.say("No figure."),
        }

    def _signs_in(self, sheet: Sheet) -> list[str]:
        used = {
            NO_FIGURE if cell is None else WITHHELD if cell.value is None else "( )" if cell.doubtful else ""
            for line in sheet.lines
            for cell in line.cells
        }
        return [f"{sign}  {plain(meaning)}" for sign, meaning in self._signs().items() if sign in used]

    def _about(self) -> Iterator[str]:
        yield self.lang.say(
            "Figures are rounded, so parts may not add up to their total. They are Karnama’s estimates and may differ "
            "from the Statistical Centre’s official figures. The SDMX files give the surveys’ standard errors."
        )
        if self.persian:
            yield self.lang.say("The Persian text is model-translated.")

    def _page(self, name: str, widths: Sequence[float]) -> Worksheet:
        page = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        if self.persian:
            page.right_to_left()
        page.hide_gridlines(2)
        page.set_paper(_A4)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        if sum(widths) > 150:
            page.set_landscape()
        page.fit_to_pages(ceil(sum(widths) / 200), 0)
        page.set_footer(f"&L&8{plain(self.imprint)}&R&8&P")
        return page

    def _paragraph(self, page: Worksheet, at: int, widths: Sequence[float], text: str, **look: Any) -> None:
        """Text across the table. Excel does not fit the height of merged cells, so it is reckoned here."""
        spanned = next((n for n in range(2, len(widths)) if sum(widths[:n]) > 130), len(widths))
        style, size = self.style(text_wrap=True, align=self.start, **look), look.get("font_size", 10)
        page.merge_range(at, 0, at, spanned - 1, "", style)
        page.write_string(at, 0, plain(text), style)
        page.set_row(at, 1.4 * size * ceil(len(plain(text)) * size / 10.5 / sum(widths[:spanned])) + 2)

    def _label(self, page: Worksheet, at: int, column: int, label: str | int, **look: Any) -> None:
        if isinstance(label, int):
            page.write_number(at, column, label, self.style(num_format=f"{self.digits}0_)", **look))
        else:
            page.write_string(at, column, plain(label), self.style(**look))

    def _link(self, page: Worksheet, at: int, column: int, tab: str, text: str) -> None:
        style = self.style(font_color="#0b6396", align=self.start)
        page.write_url(at, column, f"internal:'{tab}'!A1", style, plain(text))

    def _number(self, number: tuple[int, int]) -> str:
        return plain(self.lang.say("{section}.{figure}", section=number[0], figure=number[1]))

    def _tab(self, number: tuple[int, int], sheet: Sheet) -> str:
        name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "", f"{self._number(number)} {plain(sheet.tab)}")
        return name if len(name) <= 31 else name[:30].rstrip() + "…"

    def _style(self, **look: Any) -> Format:
        font = {"font_name": "Tahoma", "reading_order": 2} if self.persian else {"font_name": "Arial"}
        return self.workbook.add_format({"font_size": 10, "valign": "vcenter"} | font | look)
