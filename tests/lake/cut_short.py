"""Cuts a refresh short at a chosen touch of the disk, in a forked process.

Run as `cut_short.py FOLDER FAULT COUNT toy|real`. It prints one line of JSON for each try. It is a program of its own
so that it forks from a process with no threads, and loads Great Expectations only once.
"""

import errno
import json
import os
import random
import shutil
import signal
import sys
from pathlib import Path

import pandas as pd
import toy
from sci_files import lfs_table, write

from karnama.common.errors import LakeError
from karnama.common.settings import Settings
from karnama.data_lake.tables import declared_tables
from karnama.data_lake.verify import verify
from karnama.tasks.groups import all_groups
from karnama.tasks.loading import load_code


class ToyOffice(toy.Office):
    figures = "select (select sum(value) from core.series), (select reproduced from results.replication)"

    def begin(self):
        # Every commit writes a view for each declared table, which would be half of this program's time.
        for name in [name for name in declared_tables() if not name.startswith(("meta.", *toy.TABLES))]:
            del declared_tables()[name]
        self.drop("a", 1)

    def revise(self):
        self.drop("a", 10)
        self.drop("b", 20)


class RealOffice(toy.Office):
    """A survey year arrives, and revised benchmarks send the employment model through again."""

    figures = (
        "select (select max(employed) from core.employment_benchmarks), (select max(employed) from results.employment)"
    )

    def refresh(self):
        chosen = [group for group in all_groups() if group.name in ("surveys", "macro", "employment")]
        settings = Settings(run={"settle_seconds": 0}, employment={"method": "linear"})
        return super().refresh(groups=chosen, settings=settings)

    def begin(self):
        load_code(*(f"karnama.tasks.steps.{name}" for name in ("surveys", "macro", "employment")))
        self._counts(1)

    def revise(self):
        self._counts(30)
        write(self.inbox / "lfs" / "1397.csv", lfs_table(1397))

    def _counts(self, most):
        counts = pd.DataFrame({"year": [1380, 1385], "sector": "oil", "employed": [0.5, most]})
        write(self.inbox / "macro" / "counts.csv", counts)


def watch_disk(root, on_touch):
    """Call `on_touch(what)` before and after each flush and rename, and before each write, new folder and removal."""
    writes = os.O_WRONLY | os.O_RDWR

    def audit(event, args):
        touches = event in ("os.mkdir", "os.remove", "os.rmdir") or (event == "open" and args[2] & writes)
        if touches and str(args[0]).startswith(str(root)):
            on_touch(f"{event} {Path(args[0]).name}")

    def around(function, name):
        def wrapped(*args):
            on_touch(f"before {name(*args)}")
            function(*args)
            on_touch(f"after {name(*args)}")

        return wrapped

    sys.addaudithook(audit)
    os.fsync = around(os.fsync, lambda descriptor: "fsync")
    os.replace = around(os.replace, lambda source, target: f"rename {Path(target).name}")


def in_child(work):
    """What `work` returns, or None if it was killed."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            os.write(writing, json.dumps(work()).encode())
        except BaseException as error:
            os.write(writing, json.dumps({"crash": repr(error)}).encode())
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        said = pipe.read()
    os.waitpid(child, 0)
    return json.loads(said) if said else None


def refresh_with(office, fault, point):
    touches = []

    def on_touch(what):
        touches.append(what)
        if fault == "kill" and len(touches) == point + 1:
            os.kill(os.getpid(), signal.SIGKILL)
        # A full disk stays full, but still lets files be removed.
        if fault == "full" and len(touches) > point and what.startswith(("open", "os.mkdir", "before")):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    watch_disk(office.lake.root, on_touch)
    try:
        office.refresh()
    except LakeError as error:
        return {"error": str(error)}
    return {"touches": touches}


def aftermath(office):
    both = office.figures
    seen = {
        "version": office.lake.current_version(),
        "figures": office.rows(both)[0],
        "figures_in_file": toy.ask_file(office.lake.views_file, both)[0],
        "problems": verify(office.lake).problems,
        "finished": len(list(office.lake.staged.glob("*.json"))),
    }
    seen["next"] = toy.statuses(office.refresh())
    return seen | {"then": [office.lake.current_version(), *toy.ask_file(office.lake.views_file, both)[0]]}


def main(folder, fault, count, steps):
    import karnama.expectations.gate  # noqa: F401

    office, saved = {"toy": ToyOffice, "real": RealOffice}[steps](folder / "office"), folder / "saved"
    office.begin()
    in_child(lambda: office.refresh().version)
    shutil.copytree(office.lake.root, saved, symlinks=True)
    office.revise()

    def attempt(fault, point):
        shutil.rmtree(office.lake.root)
        shutil.copytree(saved, office.lake.root, symlinks=True)
        return in_child(lambda: refresh_with(office, fault, point))

    touches = attempt(None, 0)["touches"]
    commit = touches.index("before rename CURRENT")
    points = [commit - 1, commit, commit + 1, touches.index("after rename lake.duckdb", commit)]
    points += random.Random(1403).sample(sorted(set(range(len(touches))) - set(points)), count - len(points))
    for point in sorted(points):
        ended = attempt(fault, point)
        seen = in_child(lambda: aftermath(office))
        print(json.dumps({"at": touches[point], "committed": point > commit, "ended": ended} | seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), sys.argv[4])
