"""Seeded sequences of all that can befall an inbox and a lake, on the real steps and tiny synthetic files.

After each refresh, every table that is not marked stale must equal a fresh build, and no rows may have left unless
a forget or a rollback said so. Run it as `sequences.py COUNT [FIRST_SEED]` for more sequences than the tests try.

Three things make it quick. A step's tables and their checks are remembered by all that the step can see, which is
worked out here and not taken from its fingerprint. No views file or lineage is written, and nothing is flushed.
"""

import contextlib
import copy
import dataclasses
import functools
import hashlib
import io
import random
import shutil
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path

import pyarrow.compute as pc
import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))

from sci_files import heis_tables, lfs_table

from karnama.common.errors import LakeError
from karnama.common.settings import Settings
from karnama.data_lake import describe, parquet, publish, upkeep
from karnama.data_lake.describe import table_rows
from karnama.data_lake.lake import Lake
from karnama.data_lake.parquet import conform
from karnama.data_lake.raw import restore_inbox
from karnama.data_lake.tables import declared_tables
from karnama.expectations import gate
from karnama.flows import graph
from karnama.flows.forget import withdraw
from karnama.flows.local import refresh_locally
from karnama.tasks import inbox, job, runner
from karnama.tasks.groups import all_groups
from karnama.tasks.remember import remember

GROUPS = ("surveys", "macro", "matrices-supplied", "indicators", "real-earnings", "panels", "employment")
BROKEN = b"PK\x03\x04 cut short"
SAM = """row_account,column_account,value
activity.a,product.a,{0}
product.a,household,{0}
skilled_labour,activity.a,40
unskilled_labour,activity.a,20
capital,activity.a,{1}
household,skilled_labour,40
household,unskilled_labour,20
household,capital,{1}
"""


def zipped(tables):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, table in tables.items():
            archive.writestr(zipfile.ZipInfo(f"{name}.csv"), table.to_csv(index=False))
    return buffer.getvalue()


@functools.cache
def content(slot, edition):
    """Two editions of each input, with other values in as many rows."""
    if slot.startswith("lfs"):
        table = lfs_table(int(slot[3:]), visit=1 if slot == "lfs1397" else 3)
        return table.assign(IW_Yearly=str(100 + edition)).to_csv(index=False).encode()
    if slot in ("people", "jobs"):
        tables = {name: t for name, t in heis_tables(1384).items() if ("P4S" in name) == (slot == "jobs")}
        return zipped(
            {n: t.replace({"0000900": str(900 + edition), "45": str(45 + edition)}) for n, t in tables.items()}
        )
    counts = "".join(f"{y},{s},{y - 1300 + len(s) + edition}\n" for y in (1375, 1380, 1385) for s in ("oil", "farming"))
    return {
        "prices": f"year,cpi\n1384,{50 + edition}\n1395,100\n",
        "output": f"year,gdp_real\n1384,{7 + edition}\n",
        "counts": "year,sector,employed\n" + counts,
        "matrix": SAM.format(100 + edition, 40 + edition),
    }[slot].encode()


# The two names that each input goes by, and the step that reads it.
SLOTS = {
    "lfs1397": ("lfs/1397.csv", "lfs/1397_new.csv", "lfs-1397"),
    "lfs1398": ("lfs/1398.csv", "lfs/1398_new.csv", "lfs-1398"),
    "people": ("heis/1384/people.zip", "heis/1384/people_new.zip", "heis-1384"),
    "jobs": ("heis/1384/jobs.zip", "heis/1384/jobs_new.zip", "heis-1384"),
    "prices": ("macro/prices.csv", "macro/prices_new.csv", "macro-series"),
    "output": ("macro/output.csv", "macro/output_new.csv", "macro-series"),
    "counts": ("macro/counts.csv", "macro/counts_new.csv", "macro-benchmarks"),
    "matrix": ("accounts/small.csv", "accounts/Small.txt", "matrix-supplied-small"),
}
# Each sequence plays with a few inputs, so that its events meet.
CASTS = [
    ("lfs1397", "lfs1398", "counts"),
    ("people", "jobs", "prices"),
    ("prices", "output", "counts", "matrix"),
]
CHOICES = {
    ("surveys", "tradable_isic4"): ("01-33", "01-53"),
    ("statistics", "price_year"): (1395, 1384),
    ("employment", "method"): ("linear", "monotone_spline"),
}
# An upgrade doubles this column of what the module's steps write.
UPGRADES = {"surveys": "weight", "macro": "value", "employment": "employed"}


class Machine:
    """The real steps, remembered, and in the release that `upgraded` says."""

    def __init__(self, patch, seen):
        self.seen = seen  # for fresh builds alone, whose files are all in their inbox
        self.upgraded, self.outputs, self.findings, self.fresh = frozenset(), {}, {}, {}
        self.groups = [self._wrapped(group) for group in all_groups() if group.name in GROUPS]
        behind, check = job.code_behind, gate.check_tables

        def code_behind(module, writes):
            return behind(module, writes) + str(module.rpartition(".")[2] in self.upgraded)

        def check_tables(tables, previous):
            if self.last not in self.findings:
                self.findings[self.last] = check(tables, dataclasses.replace(previous, parts=()))
            return self.findings[self.last]

        def once(function, key):
            known = {}
            return lambda *args: known[k] if (k := key(*args)) in known else known.setdefault(k, function(*args))

        clashes = once(graph.steps_sharing_a_key, lambda lake, table: tuple(lake.select(table)))
        patch.setattr(parquet, "conform", lambda table, rows: rows)
        patch.setattr(describe, "lineage_rows", lambda steps: [])
        patch.setattr(graph, "steps_sharing_a_key", clashes)
        patch.setattr(job, "code_behind", code_behind)
        patch.setattr(runner, "code_behind", code_behind)
        patch.setattr(gate, "check_tables", check_tables)
        patch.setattr(publish, "linking", lambda *args, **more: contextlib.nullcontext())
        patch.setattr(graph, "update_views_file", lambda lake: None)
        patch.setattr(inbox, "_open_for_writing", set)
        patch.setattr("os.fsync", lambda descriptor: None)

    def _wrapped(self, group):
        def plan(planning):
            for step in group.plan(planning):
                yield dataclasses.replace(step, run=self._remembered(step.run)) if hasattr(step, "run") else step

        return dataclasses.replace(group, plan=plan)

    @functools.cache  # noqa: B019 (there is one machine)
    def _remembered(self, run):
        topic = run.__module__.rpartition(".")[2]

        @functools.wraps(run)
        def remembered(context, **args):
            files = [(f.name, hashlib.sha256(f.path.read_bytes()).digest()) for f in context.files]
            if topic == "macro":
                files += [(f.departed, f.arrived, f.without) for f in context.files] + list(context.previous.parts)
            self.last = key = repr((run, args, files, context.lake.parts, topic in self.upgraded))
            if key not in self.outputs:
                output = run(context, **args)
                tables = {name: conform(declared_tables()[name], rows) for name, rows in output.tables.items()}
                if topic in self.upgraded:
                    tables = {name: _doubled(rows, UPGRADES[topic]) for name, rows in tables.items()}
                self.outputs[key] = dataclasses.replace(output, tables=tables)
            return self.outputs[key]

        return remembered

    def build(self, files, settings, models):
        """Each table's files, in a new lake that has only ever seen these inputs."""
        key = repr((sorted(files.items()), settings.model_copy(update={"run": None}), models, sorted(self.upgraded)))
        if key not in self.fresh:
            with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
                lay(Path(folder, "inbox"), files)
                published = {}
                patch.setattr(graph, "remember", lambda _, *args: remember(self.seen, *args))
                patch.setattr(graph, "publish", lambda lake, steps, reason: published.update(steps))
                refresh_locally(Path(folder, "inbox"), Path(folder, "lake"), **self.options(settings, models))
                self.fresh[key] = tables_of(published)
        return self.fresh[key]

    def options(self, settings, models):
        return {"settings": settings, "models": models, "groups": self.groups}


def _doubled(rows, column):
    if column not in rows.column_names:
        return rows
    return rows.set_column(rows.column_names.index(column), column, pc.multiply(rows[column], 2.0))


def lay(folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def tables_of(steps):
    tables = {}
    for state in steps.values():
        for part in state.good.outputs if state.good else ():
            tables.setdefault(part.table, set()).add((part.step, part.sha256))
    return tables


class Story:
    """One sequence. It keeps its own account of which files the lake ought to stand on."""

    def __init__(self, machine, folder, seed, tally):
        self.machine, self.folder, self.random, self.tally = machine, folder, random.Random(seed), tally
        self.lake, self.log = Lake(folder / "lake"), [f"seed {seed}"]
        self.slots = self.random.choice(CASTS)
        self.inbox = {slot: (SLOTS[slot][0], content(slot, 0)) for slot in self.slots[: self.random.randint(2, 4)]}
        self.accepted, self.withdrawn, self.accounts = {}, set(), {}
        self.chosen, self.keeps = {key: values[0] for key, values in CHOICES.items()}, self.random.random() < 0.8
        self.has_lost = self.has_forgotten = False
        machine.upgraded = frozenset()

    @property
    def settings(self):
        given = {section: {name: value} for (section, name), value in self.chosen.items()}
        return Settings.model_validate(given | {"run": {"settle_seconds": 0, "keep_raw_files": self.keeps}})

    def play(self, refreshes):
        events = [self.put, self.put, self.rename, self.damage, self.remove, self.remove, self.remove, self.set]
        events += [self.upgrade, self.forget, self.roll_back, self.collect, self.lose]
        self.refresh(force=False, models="employment")
        for _ in range(refreshes):
            for event in self.random.choices(events, k=self.random.randint(1, 3)):
                self.log.append(f"{event.__name__} {event()}")
                self.tally[event.__name__] += 1
            self.refresh(force=self.random.random() < 0.2, models=self.random.choice(["employment"] * 2 + ["none"]))

    def _slot(self):
        slot = self.random.choice(self.slots)
        return slot, (self.inbox.get(slot) or self.accepted.get(slot) or SLOTS[slot])[0]

    def put(self):
        slot, name = self._slot()
        self.inbox[slot] = name, content(slot, edition := self.random.randint(0, 1))
        return name, edition

    def rename(self):
        slot, name = self._slot()
        other = SLOTS[slot][name == SLOTS[slot][0]]
        self.inbox[slot] = other, content(slot, edition := self.random.randint(0, 1))
        return other, edition

    def damage(self):
        slot, name = self._slot()
        self.inbox[slot] = name, BROKEN
        return name

    def remove(self):
        slot, name = self._slot()
        self.inbox.pop(slot, None)
        return name

    def set(self):
        key = self.random.choice(sorted(CHOICES))
        self.chosen[key] = CHOICES[key][self.chosen[key] == CHOICES[key][0]]
        return key

    def upgrade(self):
        self.machine.upgraded ^= {self.random.choice(sorted(UPGRADES))}
        return sorted(self.machine.upgraded)

    def forget(self):
        if not self.accepted:
            return None
        slot = self.random.choice(sorted(self.accepted))
        by_file = self.accepted[slot][0].startswith("macro/")
        name = self.accepted[slot][0] if by_file else SLOTS[slot][2]
        lay(self.folder / "inbox", dict(self.inbox.values()))
        try:
            with publish.writing(self.lake):
                withdraw(self.lake, [name], self.settings, self.folder / "inbox", self.machine.groups)
        except LakeError:
            assert self.has_lost or not self.keeps
            return f"{name}, refused"
        for other in [s for s in self.accepted if s == slot or (not by_file and SLOTS[s][2] == name)]:
            self.withdrawn.add((other, self.accepted.pop(other)))
        self.has_forgotten = True
        self._remember()
        return name

    def roll_back(self):
        version = self.random.choice(self.lake.versions())
        try:
            upkeep.rollback(self.lake, version)
        except LakeError:
            assert self.has_lost
            return f"{version}, refused"
        self.accepted, self.withdrawn = copy.deepcopy(self.accounts[version])
        self._remember()
        return version

    def collect(self):
        with publish.writing(self.lake):
            upkeep.remove_garbage(self.lake, upkeep.find_garbage(self.lake, keep=self.random.randint(1, 2)))

    def lose(self):
        manifest = self.lake.manifest()
        file = self.random.choice(self.random.choice([manifest.parts, manifest.raw_files or manifest.parts]))
        (self.lake.root / file.path).unlink(missing_ok=True)
        if self.random.random() < 0.3:
            shutil.rmtree(self.lake.root / "seen", ignore_errors=True)
        self.has_lost = True
        return getattr(file, "name", None) or (file.step, file.table)

    def refresh(self, force, models):
        self.log.append(f"refresh force={force} models={models}")
        before = self.lake.manifest().steps if self.lake.current_version() else {}
        lay(self.folder / "inbox", dict(self.inbox.values()))
        try:
            options = self.machine.options(self.settings, models)
            outcome = refresh_locally(self.folder / "inbox", self.lake.root, force=force, **options)
        except LakeError as error:
            assert self.has_lost and "cannot write it again" in str(error)
            assert self.lake.manifest().steps == before
            self.tally["refreshes refused"] += 1
            return
        assert not [step.message for step in outcome.failures if "unexpected" in step.message]
        steps = self.lake.manifest().steps
        assert all(map(self.lake.holds, self.lake.manifest().parts))
        self._no_rows_left(before, steps)
        files = self._files(steps)
        self._remember()

        # A model that has never run has nothing to compare.
        fresh = self.machine.build(files, self.settings, "employment" if "employment" in steps else "none")
        stale = {row["table_name"] for row in table_rows(steps) if row["stale"]}
        for table, parts in tables_of(steps).items():
            assert table in stale or parts == fresh.get(table), f"{table} passes for current"
        self.tally.update(
            {"refreshes": 1, "tables stale": len(stale), "tables equal": len(tables_of(steps)) - len(stale)}
        )
        if self.keeps and not self.has_lost and not outcome.failures and models != "none":
            assert tables_of(steps) == fresh and not stale, "nothing stands in the way, so all must be current"
            self.tally["wholly current"] += 1
            shutil.rmtree(self.folder / "restored", ignore_errors=True)
            written, faults = restore_inbox(self.lake, self.folder / "restored")
            assert ({name: (self.folder / "restored" / name).read_bytes() for name in written}, faults) == (files, [])

    def _files(self, steps):
        """What a fresh build is given: the inbox less what was withdrawn, and what was accepted and has left."""
        listed = {(file.name, file.sha256) for state in steps.values() for file in state.files}
        self.withdrawn &= set(self.inbox.items())
        for slot, (name, data) in self.inbox.items():
            if (name, hashlib.sha256(data).hexdigest()) in listed:
                if (slot, (name, data)) in self.withdrawn:  # only along with a new release of its year
                    assert any(
                        SLOTS[s][2] == "heis-1384" and (s, f) not in self.withdrawn for s, f in self.inbox.items()
                    )
                self.accepted[slot] = name, data
        self.withdrawn -= set(self.accepted.items())
        offered = {slot: file for slot, file in self.inbox.items() if (slot, file) not in self.withdrawn}
        # A broken file under a new name replaces nothing.
        beside = [self.accepted[s] for s, (_, data) in offered.items() if data == BROKEN and s in self.accepted]
        return dict([*beside, *(self.accepted | offered).values()])

    def _no_rows_left(self, before, steps):
        for name, state in before.items():
            if state.good and not state.on_withdrawn:
                now = steps[name].good.outputs if name in steps and steps[name].good else ()
                rows = {part.table: part.rows for part in now}
                for part in state.good.outputs:
                    assert rows.get(part.table, 0) >= (part.rows if state.files else 1), f"rows left {part.table}"

    def _remember(self):
        self.accounts[self.lake.current_version()] = copy.deepcopy((self.accepted, self.withdrawn))


def play(seeds, refreshes=3, told=None):
    tally = Counter()
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as seen:
        machine = Machine(patch, Path(seen))
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder:
                story = Story(machine, Path(folder), seed, tally)
                try:
                    story.play(refreshes)
                except Exception as error:
                    error.add_note("\n".join(story.log))
                    raise
            tally["sequences"] += 1
            if told and tally["sequences"] % 50 == 0:
                print(dict(tally), file=told, flush=True)
    return tally


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    print(dict(play(range(first, first + count), told=sys.stderr)))
