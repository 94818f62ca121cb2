from dataclasses import dataclass, field

import pytest

from karnama.common.errors import DataError
from karnama.common.phrases import Phrase
from karnama.common.progress import silent
from karnama.common.settings import Settings
from karnama.data_lake.parquet import conform
from karnama.data_lake.snapshot import Snapshot
from karnama.data_lake.tables import declared_tables
from karnama.tasks.fingerprint import as_json
from karnama.tasks.inbox import scan_inbox
from karnama.tasks.step import Context, Planning, Skip
from karnama.tasks.steps.surveys import plan


@dataclass
class Ingested:
    tables: dict = field(default_factory=dict)  # as Arrow, by their names without the schema
    findings: list = field(default_factory=list)
    error: str | None = None
    skipped: bool = False

    def column(self, table, name):
        assert self.error is None
        return self.tables[table][name].to_pylist()

    def said(self, check):
        assert self.error is None
        return [finding for finding in self.findings if finding.check == check]


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def ingest(inbox, tmp_path):
    """Plans and runs the survey steps, without the gate and the lake, and gives what each made."""

    def run(folder=inbox, **settings):
        lake, made = Snapshot(tmp_path / "lake", ()), {}
        planning = Planning(
            settings=Settings(surveys=settings),
            lake=lake,
            files=tuple(scan_inbox(folder, lake.root, 0).files),
            remember=lambda file, function: as_json(function(file)),
        )
        for step in plan(planning):
            if isinstance(step, Skip):
                made[step.name] = Ingested(skipped=True)
                continue
            places = {"scratch": tmp_path / "scratch", "checkpoints": tmp_path}
            try:
                output = step.run(
                    Context(lake=lake, previous=lake, files=step.files, progress=silent, **places), **step.args
                )
            except DataError as error:
                made[step.name] = Ingested(error=str(error))
            else:
                # A reader's own notes pass through as it made them.
                assert all(isinstance(f.message, Phrase) for f in output.findings if f.check != "passed_over")
                tables = {name[5:]: conform(declared_tables()[name], rows) for name, rows in output.tables.items()}
                made[step.name] = Ingested(tables, list(output.findings))
        return made

    return run
