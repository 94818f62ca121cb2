"""The [employment] section of karnama.toml."""

from .section import Section


class EmploymentSettings(Section):
    """The [employment] section."""
