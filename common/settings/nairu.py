"""The [nairu] section of karnama.toml."""

from .section import Section


class NairuSettings(Section):
    """The [nairu] section."""
