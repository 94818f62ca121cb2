"""A toy pipeline for testing the machinery: a file of `series,year,value` in, and a model that sums it."""

import os
import time

import pandas as pd

from karnama.common.errors import DataError, ModelError
from karnama.common.settings import Settings
from karnama.data_lake import disk, sql
from karnama.data_lake.lake import Lake
from karnama.data_lake.manifest import Run, StepState
from karnama.data_lake.parquet import conform, write_part
from karnama.data_lake.publish import publish, writing
from karnama.data_lake.tables import declared_tables
from karnama.flows.local import refresh_locally
from karnama.tasks.step import Group, Output, Skip, Step

SETTINGS = Settings.model_validate({"run": {"settle_seconds": 0}})
TABLES = ("core.series", "results.replication")


def ingest(context):
    frames = [pd.read_csv(file.path).assign(source_file=file.name) for file in context.files]
    if any("value" not in frame for frame in frames):
        raise DataError(f"{context.files[0].name}: there is no column value")
    return Output({"core.series": pd.concat(frames).reindex(columns=declared_tables()["core.series"].column_names)})


def total(context, factor):
    value = context.lake.read("core.series")["value"].sum() * factor
    if value == 13:
        raise ModelError("the sum did not converge")
    row = {"study": "nairu", "figure": "sum", "published": 0.0, "reproduced": value, "gap": value, "note": None}
    return Output({"results.replication": pd.DataFrame([row])})


def total_after_a_stall(context, factor):
    """The first process to get here leaves its id in the lake, and waits to be killed."""
    if not (stalled := context.lake.root / "work" / "stalled").exists():
        disk.write_bytes(stalled, str(os.getpid()).encode())
        time.sleep(300)
    return total(context, factor)


def plan_ingest(planning):
    """Files that share their first letter make one step."""
    for letter in sorted({file.name[0] for file in planning.files}):
        yield Step(name=letter, run=ingest, files=tuple(file for file in planning.files if file.name[0] == letter))


def groups(factor=1, run=total):
    def plan_total(planning):
        if planning.lake.has("core.series"):
            return [Step(name="total", run=run, args={"factor": factor}, reads=("core.series",))]
        return [Skip("total", "a series")]

    return [
        Group(name="total", plan=plan_total, reads=("core.series",), writes=("results.replication",), model="nairu"),
        Group(name="ingest", plan=plan_ingest, writes=("core.series",), raw=True),
    ]


class Office:
    def __init__(self, folder):
        self.inbox, self.lake = folder / "inbox", Lake(folder / "lake")
        self.inbox.mkdir(parents=True, exist_ok=True)

    def drop(self, name, *values):
        rows = "".join(f"{name},{1390 + index},{value}\n" for index, value in enumerate(values))
        (self.inbox / f"{name}.csv").write_text("series,year,value\n" + rows)

    def refresh(self, **options):
        return refresh_locally(self.inbox, self.lake.root, **{"settings": SETTINGS, "groups": groups()} | options)

    def rows(self, query, version=None):
        with self.lake.connect(version) as connection:
            return connection.execute(query).fetchall()

    def total(self, version=None):
        [(value,)] = self.rows("select reproduced from results.replication", version)
        return value


def small_inbox(folder):
    """Two years of each survey, and the macro files, from the synthetic economy."""
    from karnama.demo import write_inbox

    write_inbox(folder / "all", scale=0.05)
    for kind, count in (("heis", 2), ("lfs", 2), ("macro", None)):
        (folder / "inbox" / kind).mkdir(parents=True)
        for file in sorted((folder / "all" / kind).iterdir())[-(count or 0) :]:
            file.rename(folder / "inbox" / kind / file.name)
    return folder / "inbox"


def publish_rows(lake, tables, synthetic=False):
    """Publish made-up rows with no gate. Columns that are left out are NULL."""
    steps = {}
    with writing(lake):
        for name, columns in tables.items():
            table = declared_tables()[name]
            rows = conform(table, pd.DataFrame(columns).reindex(columns=table.column_names))
            part = write_part(lake.root, name, rows, step=name, year=None, synthetic=synthetic)
            steps[name] = StepState(group="made-up", good=Run(fingerprint=part.sha256, outputs=(part,)))
        publish(lake, steps, "refresh")


def ask_file(path, query):
    """Query a views file as an analyst would."""
    with sql.connect() as connection:
        connection.execute(f"ATTACH {sql.literal(str(path))} AS lake (READ_ONLY); USE lake")
        return connection.execute(query).fetchall()


def statuses(outcome):
    return {step.step: step.status for step in outcome.steps}


def wait_for(look, expected, seconds=60):
    """What `look` gives once that is `expected`, or when patience runs out."""
    deadline = time.monotonic() + seconds
    while (seen := look()) != expected and time.monotonic() < deadline:
        time.sleep(0.3)
    return seen
