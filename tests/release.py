"""What a release promises to keep: its public names, and its lakes.

    uv run python tests/release.py

adds today's names to tests/released/names.json, and a small synthetic lake if today's format has none yet.
"""

import hashlib
import inspect
import json
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

from toy import small_inbox

from karnama.cli.main import build_parser
from karnama.common.settings import Settings
from karnama.data_lake.lake import Lake
from karnama.data_lake.manifest import FORMAT
from karnama.data_lake.sql import identifier
from karnama.data_lake.tables import declared_tables
from karnama.flows.local import refresh_locally

RELEASED = Path(__file__).with_name("released")
FEW_DRAWS = Settings.model_validate({"cge": {"bands": {"draws": 5}, "path": {"years": 3}}})
MODULES = ("flows.refresh", "flows.what_if", "models.nairu", "models.accounts", "models.cge", "models.cge.algebraic")


def public_names():
    from karnama.flows.refresh import refresh, run_models
    from karnama.flows.what_if import what_if

    [commands] = [action.choices for action in build_parser()._actions if action.choices]
    names = {f"command {name}": list(parser._option_string_actions) for name, parser in commands.items()}
    names |= {f"flow {f.name}": list(inspect.signature(f.fn).parameters) for f in (refresh, run_models, what_if)}
    names |= {f"table {name}": table.column_names for name, table in declared_tables().items()}
    names |= {f"module {name}": import_module(f"karnama.{name}").__all__ for name in MODULES}
    schema = Settings.model_json_schema()
    return names | {f"settings {name}": list(part.get("properties", ())) for name, part in _sections(schema)}


def _sections(schema, part=None, path="karnama.toml"):
    """Every table of the settings file by its path, those in lists and under a user's own key among them."""
    part = schema if part is None else part
    if "$ref" in part:
        part = schema["$defs"][part["$ref"].rpartition("/")[2]]
    if "properties" in part:
        yield path, part
    below = [(f"{path}.{key}", value) for key, value in part.get("properties", {}).items()]
    below += [(path, inner) for inner in (part.get("items"), part.get("additionalProperties"), *part.get("anyOf", ()))]
    for name, inner in below:
        if isinstance(inner, dict):
            yield from _sections(schema, inner, name)


def released_names():
    return {key: names.split() for key, names in json.loads((RELEASED / "names.json").read_text()).items()}


def contents(connection, table, columns):
    rows = connection.execute(f"select {', '.join(map(identifier, columns))} from {table}").fetchall()
    return [len(rows), hashlib.sha256(repr(sorted(map(repr, rows))).encode()).hexdigest()]


def freeze_lake(target):
    with tempfile.TemporaryDirectory() as name:
        inbox, lake = small_inbox(Path(name)), Lake(Path(name, "lake"))
        refresh_locally(inbox, lake.root, models="none")
        min((inbox / "heis").iterdir()).write_text("damaged")
        refresh_locally(inbox, lake.root, settings=FEW_DRAWS)
        expected = {}
        for version in lake.versions():
            with lake.connect(version) as connection:
                expected[version] = {
                    name: [table.column_names, contents(connection, name, table.column_names)]
                    for name, table in declared_tables().items()
                }
        (lake.root / "expected.json").write_text(json.dumps(expected))
        for folder in (lake.work, lake.root / "views"):
            shutil.rmtree(folder)
        for file in lake.root.rglob("lake.duckdb"):  # they hold absolute paths, and `relink` writes them again
            file.unlink()
        shutil.make_archive(str(target.with_suffix("")), "zip", lake.root)


if __name__ == "__main__":
    known = released_names() if (RELEASED / "names.json").exists() else {}
    for key, names in public_names().items():
        known[key] = dict.fromkeys([*known.get(key, ()), *names])
    text = json.dumps({key: " ".join(names) for key, names in sorted(known.items())}, indent=1)
    (RELEASED / "names.json").write_text(text + "\n")
    if not (archive := RELEASED / f"synthetic-lake-format-{FORMAT}.zip").exists():
        freeze_lake(archive)
