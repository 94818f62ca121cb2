"""Words for the lake that keep their key and values, so that no reader has to take a sentence apart.

As in gettext, the key is the English template. A phrase is a `str`, and may go through frames and SQL as plain text:
`recall` finds its key again when a step's tables are stored.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Self

_MADE: dict[str, "Phrase"] = {}


class Phrase(str):
    """`Phrase("{count} rows have no weight", count=3)`. The template must be a literal, and a value may be a phrase."""

    key: str
    values: Mapping[str, Any]

    def __new__(cls, key: str, /, **values: Any) -> Self:
        # A NumPy scalar becomes Python's own, which JSON can hold.
        values = {name: value.item() if hasattr(value, "item") else value for name, value in values.items()}
        made = super().__new__(cls, key.format(**values))
        made.key, made.values = key, values
        _MADE[str.__str__(made)] = made
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.key, self.values)


def joined(parts: Iterable[object], between: str = ", ") -> Phrase:
    """A list, or with `between=" "` a run of sentences. Empty parts are left out."""
    kept = [part for part in parts if part is not None and part != ""]
    if len(kept) == 1 and isinstance(only := kept[0], str) and (known := recall(only)):
        return known
    names = [f"part{number}" for number in range(1, len(kept) + 1)]
    return Phrase(between.join(f"{{{name}}}" for name in names), **dict(zip(names, kept, strict=True)))


def recall(text: str) -> Phrase | None:
    """The phrase that this process made with these very words."""
    return text if isinstance(text, Phrase) else _MADE.get(text)


def keyed(texts: Iterable[object]) -> dict[str, list[Any]]:
    """By text, the key and values of those that are phrases, and of the phrases within them. It is fit for JSON."""
    found: dict[str, list[Any]] = {}
    for text in texts:
        # A list of one plain text is no phrase: it must not hide the key that an earlier step stored for those words.
        if isinstance(text, str) and (phrase := recall(text)) is not None and phrase.key != "{part1}":
            values = {name: _plain(value) for name, value in phrase.values.items()}
            found[str.__str__(phrase)] = [phrase.key, values]
            found |= keyed(value for value in phrase.values.values() if value != text)
    return dict(sorted(found.items()))


def _plain(value: object) -> object:
    is_json = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_json else f"{value}"


def _rebuilt(key: str, values: Mapping[str, Any]) -> Phrase:
    return Phrase(key, **values)
