"""A cache of what planning learns by opening a file, so that a refresh with nothing new opens none."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..data_lake import disk
from .fingerprint import as_json, code_digest, digest
from .loading import load_code
from .step import InboxFile


def remember(folder: Path, file: InboxFile, function: Callable[[InboxFile], Any]) -> Any:
    key = digest(file.name, file.sha256, function.__qualname__, code_digest(function.__module__))
    path = folder / f"{key}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    load_code(function.__module__)
    value = as_json(function(file))
    disk.write_bytes(path, json.dumps(value).encode())
    return value
