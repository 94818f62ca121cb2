"""A seeded synthetic economy, written as the Statistical Centre's raw files and as macro series."""

from .economy import DEFAULT_SEED
from .inbox import write_inbox

__all__ = ["DEFAULT_SEED", "write_inbox"]
