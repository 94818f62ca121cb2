"""Persian for the English sentences that steps write into the lake. data/fa-stored.toml describes the entries."""

import re
from collections.abc import Callable, Mapping

from markupsafe import Markup, escape

_SEPARATORS = {". ": " ", "; ": "؛ ", ": ": ": ", ", ": "، "}
_LONGEST = 1500  # characters; longer text is none of the steps' own, and would only be slow to refuse


class Phrasebook:
    def __init__(self, entries: Mapping[str, str], figure: Callable[[str], Markup | None]) -> None:
        """`figure` translates a number or a span of numbers, and gives None for anything else."""
        self._figure = figure
        self._whole = {english: escape(persian) for english, persian in entries.items() if "{" not in english}
        self._patterns = [
            (_pattern(english), escape(persian)) for english, persian in entries.items() if "{" in english
        ]
        self._known: dict[str, Markup | None] = {}

    def translate(self, text: str) -> Markup | None:
        """None unless the entries cover all of `text`."""
        if text not in self._known and len(text) <= _LONGEST:
            self._known[text] = self._entry(text) or self._entries(text)
        return self._known.get(text)

    def _entry(self, text: str) -> Markup | None:
        if found := self._whole.get(text) or self._figure(text):
            return found
        for pattern, persian in self._patterns:
            if match := pattern.fullmatch(text):
                values = {
                    key: Markup("<bdi>{}</bdi>").format(value) if key.startswith("raw") else self.translate(value)
                    for key, value in match.groupdict().items()
                }
                if all(values.values()):
                    return persian.format(**values)
        return None

    def _entries(self, text: str) -> Markup | None:
        for match in re.finditer("[.;:,] ", text):
            head = text[: match.start() + (match[0] == ". ")]  # a sentence keeps its full stop
            if (first := self._entry(head)) and (rest := self.translate(text[match.end() :])):
                return first + _SEPARATORS[match[0]] + rest
        return None


def _pattern(english: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(english)))
