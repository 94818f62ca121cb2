"""`karnama refresh` on the real data: one survey year, one small file, and the whole inbox.

Name some of `year`, `small` and `whole` to run only those. A folder's name as the last word keeps the whole lake.
"""

import itertools
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from harness import real_data, run_command, show, show_machine, timed

from karnama.data_lake.lake import Lake

PARTS = ("year", "small", "whole")
KARNAMA = (sys.executable, "-m", "karnama.cli")
HEIS_1399 = "heis/ahglam_kham_99.zip"
# In a fresh process, so that the imports and the unpacking count too.
WITHOUT_PREFECT = """
import sys
from pathlib import Path
from karnama.common.settings import Settings
from karnama.flows.local import refresh_locally
from karnama.tasks.steps.surveys import GROUPS
settings = Settings.model_validate({"run": {"settle_seconds": 0}})
outcome = refresh_locally(Path(sys.argv[1]), Path(sys.argv[2]), settings=settings, models="none", groups=GROUPS)
sys.exit(bool(outcome.failures) or not outcome.published)
"""


def export_all(database: Path) -> None:
    for table in subprocess.check_output(["mdb-tables", "-1", database], text=True).split():
        subprocess.run(["mdb-export", database, table], stdout=subprocess.DEVNULL, check=True)


def inbox_with(name: str, folder: Path) -> Path:
    (folder / name).parent.mkdir(parents=True)
    shutil.copy2(real_data() / "inbox" / name, folder / name)
    return folder


def one_year(work: Path) -> None:
    inbox = inbox_with(HEIS_1399, work / "one-year")
    with zipfile.ZipFile(inbox / HEIS_1399) as archive:
        database = Path(archive.extract(archive.namelist()[0], work))
    baseline, _ = timed(lambda: export_all(database), repeat=3)
    command = [sys.executable, "-c", WITHOUT_PREFECT, inbox]
    seconds, _ = timed(lambda: run_command([*command, tempfile.mkdtemp(dir=work)]), repeat=3)
    imports, _ = timed(lambda: run_command([sys.executable, "-c", "import karnama.expectations.gate"]), repeat=3)
    show("HEIS 1399: mdb-export alone", baseline, "s")
    show("HEIS 1399: from its ZIP to validated tables, imports included", seconds, "s")
    show("HEIS 1399: of which imports, paid once for a whole refresh", imports, "s")
    show("HEIS 1399: against mdb-export", seconds / baseline, "×", at_most=2.5)


def refresh(inbox: Path, lake: Path, models: str = "none") -> tuple[float, float]:
    return run_command([*KARNAMA, "refresh", "--inbox", inbox, "--lake", lake, "--models", models])


def small_file(work: Path) -> None:
    """A revision of one series, in a lake that exists."""
    inbox, lake, log = work / "small", work / "small-lake", work / "serve.log"
    (inbox / "macro").mkdir(parents=True)
    editions = itertools.count(130)

    def revise() -> float:
        file = inbox / "macro" / "prices.csv"
        file.write_text(f"year,cpi\n1390,100\n1391,{next(editions)}\n")
        time.sleep(2)  # a file must stand still this long
        return refresh(inbox, lake)[0]

    show("one small file: the first refresh, Prefect's database included", revise(), "s")
    show("one small file: alone", statistics.median(revise() for _ in range(3)), "s", at_most=10)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    serve = [*KARNAMA, "serve", "--inbox", inbox, "--lake", lake, "--port", port]
    with log.open("w") as said, subprocess.Popen(serve, stdout=said, stderr=said) as server:
        try:
            while "Ctrl-C stops" not in log.read_text() and server.poll() is None:
                time.sleep(1)
            time.sleep(10)  # its worker is still starting
            show("one small file: beside `serve`", statistics.median(revise() for _ in range(3)), "s", at_most=6)
        finally:
            server.terminate()


def whole_inbox(work: Path, lake: Lake) -> None:
    inbox = work / "inbox"
    for name in ("inbox", "inbox-extra"):
        for file in filter(Path.is_file, (real_data() / name).rglob("*")):
            (copy := inbox / file.relative_to(real_data() / name)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    seconds, memory = refresh(inbox, lake.root, "all")
    show("whole inbox, every model: time", seconds, "s", at_most=360)
    show("whole inbox, every model: peak memory of the largest process", memory, "GB", at_most=3)
    version = lake.current_version() or 0
    show("nothing new: time", timed(lambda: refresh(inbox, lake.root, "all"), repeat=3)[0], "s", at_most=2)
    show("nothing new: new versions", (lake.current_version() or 0) - version, at_most=0)
    show("whole inbox, models apart: time", refresh(inbox, work / "surveys")[0], "s")


def main() -> None:
    show_machine()
    parts = [word for word in sys.argv[1:] if word in PARTS] or PARTS
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        os.environ["PREFECT_HOME"] = str(work / "prefect")
        os.environ.pop("PREFECT_API_URL", None)
        if "year" in parts:
            one_year(work)
        if "small" in parts:
            small_file(work)
        if "whole" in parts:
            whole_inbox(work, Lake(next((Path(word) for word in sys.argv[1:] if word not in PARTS), work / "lake")))


if __name__ == "__main__":
    main()
