"""The [surveys] section of karnama.toml."""

from .section import Section


class SurveySettings(Section):
    """The [surveys] section."""
