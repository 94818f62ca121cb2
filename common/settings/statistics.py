"""The [statistics] section of karnama.toml."""

from .section import Section


class StatisticsSettings(Section):
    """The [statistics] section."""
