"""The [run] section of karnama.toml."""

from pydantic import Field

from .section import Section


class RunSettings(Section):
    """How a refresh runs. Nothing here changes a result."""

    workers: int = Field(default=2, ge=1, le=256)
    """Steps that run at once. Allow about 1.5 GB of memory for each."""
    settle_seconds: float = Field(default=2, ge=0, le=600)
    """A file in the inbox must stand unchanged this long; one that is still growing waits for the next refresh."""
