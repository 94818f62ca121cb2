"""The [report] section of karnama.toml."""

from .section import Section


class ReportSettings(Section):
    """The [report] section."""
