"""The [cge] section of karnama.toml."""

from .section import Section


class CgeSettings(Section):
    """The [cge] section."""
