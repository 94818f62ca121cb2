"""The [accounts] section of karnama.toml."""

from .section import Section


class AccountsSettings(Section):
    """The [accounts] section."""
