"""The [report] section of karnama.toml."""

from typing import Literal, get_args

from .section import Section

Language = Literal["en", "fa"]
LANGUAGES: tuple[Language, ...] = get_args(Language)


class ReportSettings(Section):
    """The HTML report."""

    languages: tuple[Language, ...] = ("en",)
    """The reports that each refresh writes into the lake: "en" is report.html, "fa" (Persian) is report-fa.html."""
