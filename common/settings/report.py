"""The [report] section of karnama.toml."""

from typing import Literal, get_args

from pydantic import Field

from .section import Section

Language = Literal["en", "fa"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
MIN_RESPONDENTS = 10


class ReportSettings(Section):
    """The HTML report, and what `karnama publish` writes."""

    languages: tuple[Language, ...] = ("en",)
    """The reports that each refresh writes into the lake: "en" is report.html, "fa" (Persian) is report-fa.html."""

    min_respondents: int = Field(default=MIN_RESPONDENTS, ge=1)
    """A survey figure from fewer people is blank in the report and in `karnama publish`, and marked by `export`."""
