"""The sentences that steps wrote into the lake, by their key and values in meta.phrases. Older lakes have no keys."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..common.phrases import Phrase
from .edition import Row

_RUN_OF_SENTENCES = re.compile(r"{part\d+}( {part\d+})*")


class Stored:
    def __init__(self, phrases: Iterable[Row] = ()) -> None:
        self._keyed = {row.text: (row.text_key, json.loads(row.text_values)) for row in phrases}

    def __contains__(self, text: str) -> bool:
        return isinstance(text, Phrase) or text in self._keyed

    def keyed(self, text: str) -> tuple[str, Mapping[str, Any]]:
        """Words that are no phrase are their own key. The causes of a change are phrases that are in no table."""
        return (text.key, text.values) if isinstance(text, Phrase) else self._keyed.get(text, (text, {}))

    def sentences(self, text: str | None) -> list[str]:
        """Those that were joined to make `text`."""
        key, values = self.keyed(text or "")
        if values and _RUN_OF_SENTENCES.fullmatch(key):
            return [sentence for part in values.values() for sentence in self.sentences(part)]
        return [text] if text else []
