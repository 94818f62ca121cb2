"""A cache of what planning learns by opening a file, so that a refresh with nothing new opens none."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..common.source import code_digest
from ..data_lake import disk
from .fingerprint import as_json, digest
from .loading import load_code
from .step import InboxFile


class MissingFileError(Exception):
    """Planning must open a file that has left the inbox, and the lake has no whole copy."""


def remember(folder: Path, file: InboxFile, function: Callable[[InboxFile], Any]) -> Any:
    key = digest(file.name, file.sha256, function.__qualname__, code_digest(function.__module__))
    path = folder / f"{key}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    if file.departed and not (file.path.is_file() and disk.sha256_of(file.path) == file.sha256):
        raise MissingFileError(file.name)
    load_code(function.__module__)
    value = as_json(function(file))
    disk.write_bytes(path, json.dumps(value).encode())
    return value
