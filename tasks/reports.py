"""Keeping the reports in the lake's folder at its current version."""

import json
from contextlib import suppress
from pathlib import Path

from ..common.settings.report import LANGUAGES, ReportSettings
from ..data_lake import disk
from ..data_lake.lake import Lake
from ..report import write_report


def report_path(lake: Lake, language: str) -> Path:
    return lake.root / ("report.html" if language == "en" else f"report-{language}.html")


def update_reports(lake: Lake, settings: ReportSettings) -> list[Path]:
    """Write the reports that are missing or behind, and return them. The caller holds the lake's lock."""
    if (version := lake.current_version()) is None:
        return []
    record, written = lake.work / "reports.json", []
    wanted = [version, settings.min_respondents]
    shown: dict[str, list[int]] = {}
    with suppress(OSError, ValueError):
        shown = json.loads(record.read_bytes())
    for language in LANGUAGES:
        path = report_path(lake, language)
        # A report that is there is kept current too, even if the settings no longer ask for it.
        if (path.is_file() and shown.get(language) != wanted) or (language in settings.languages and not path.exists()):
            write_report(lake, path, version=version, lang=language, min_respondents=settings.min_respondents)
            shown[language] = wanted
            disk.write_bytes(record, json.dumps(shown).encode())
            written.append(path)
    return written
