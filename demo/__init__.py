"""A seeded synthetic economy, written as the Statistical Centre's raw files and as macro series."""

from .inbox import DEFAULT_SEED, write_inbox

__all__ = ["DEFAULT_SEED", "write_inbox"]
