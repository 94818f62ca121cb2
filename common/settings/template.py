"""A commented karnama.toml, generated from the settings' declarations so that it cannot fall behind them."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from . import Settings

HEADER = """\
# Karnama's settings. Every line that starts with a single # and holds = is a default: remove the # to change it.
"""


def settings_template() -> str:
    return HEADER + "".join(_section(Settings(), ""))


def _section(section: BaseModel, path: str) -> Iterator[str]:
    fields = [
        (f.alias or name, f.description, getattr(section, name)) for name, f in type(section).model_fields.items()
    ]
    for key, description, value in fields:
        if not isinstance(value, BaseModel):
            yield _comment(description)
            yield f"## {key} is not set by default.\n" if value is None else f"# {key} = {_toml(value)}\n"
    for key, description, value in fields:
        if isinstance(value, BaseModel):
            yield f"\n{_comment(description or type(value).__doc__)}[{path}{key}]\n"
            yield from _section(value, f"{path}{key}.")


def _comment(text: str | None) -> str:
    return "".join(f"## {line}\n" for line in textwrap.wrap(" ".join((text or "").split()), 115))


def _toml(value: Any) -> str:
    value = to_jsonable_python(value, by_alias=True)
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {_toml(item)}" for key, item in value.items() if item is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_toml(item) for item in value) + "]"
    return json.dumps(value, ensure_ascii=False)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)
