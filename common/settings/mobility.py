"""The [mobility] section of karnama.toml."""

from .section import Section


class MobilitySettings(Section):
    """The [mobility] section."""
