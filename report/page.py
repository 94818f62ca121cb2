"""The whole page."""

from html import escape

from ..data_lake.describe import table_rows
from ..data_lake.lake import Lake


def render_page(lake: Lake, version: int | None, lang: str) -> str:
    manifest = lake.manifest(version)
    rows = "".join(
        f"<tr><td>{escape(t['table_name'])}<td>{t['row_count']}<td>{'synthetic' if t['synthetic'] else ''}"
        for t in table_rows(manifest.steps)
    )
    return f'<!doctype html><html lang="{lang}"><title>Karnama</title><h1>Version {manifest.version}</h1><table>{rows}</table>'
