"""How long work reports its progress without knowing who is watching."""

from collections.abc import Callable

# Called with what is being done, how much of it is done, and the total if it is known.
Progress = Callable[[str, int, int | None], None]


def silent(label: str, done: int, total: int | None) -> None:
    """The progress callback for callers who are not watching."""
