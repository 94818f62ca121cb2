"""The real inbox through `karnama refresh --models none`.

HEIS 1399 must go from its ZIP to validated tables within 2.5 times what mdb-export alone takes on its Access file.
The whole inbox must take at most 3 minutes and 3 GB, and a refresh with nothing new 5 seconds and no new version.
Prefect's start-up is shown apart.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from harness import real_data, run_command, show, show_machine, timed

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


def refresh(inbox: Path, lake: Path) -> tuple[float, float]:
    return run_command(
        [sys.executable, "-m", "karnama.cli", "refresh", "--inbox", inbox, "--lake", lake, "--models", "none"]
    )


def whole_inbox(work: Path) -> None:
    from karnama.data_lake.lake import Lake

    tiny = inbox_with("macro/employment_benchmarks.csv", work / "tiny")
    refresh(tiny, work / "cold")  # Prefect makes its database once
    show("Prefect's start-up: a refresh of one small file", refresh(tiny, work / "warm")[0], "s")
    inbox, lake = real_data() / "inbox", Lake(work / "lake")
    seconds, memory = refresh(inbox, lake.root)
    show("whole inbox: time, Prefect's start-up included", seconds, "s", at_most=180)
    show("whole inbox: peak memory of the largest process", memory, "GB", at_most=3)
    version = lake.current_version() or 0
    show("nothing new: time", timed(lambda: refresh(inbox, lake.root), repeat=3)[0], "s", at_most=5)
    show("nothing new: new versions", (lake.current_version() or 0) - version, at_most=0)


def main() -> None:
    show_machine()
    with tempfile.TemporaryDirectory() as work:
        os.environ["PREFECT_HOME"] = str(Path(work, "prefect"))
        os.environ.pop("PREFECT_API_URL", None)
        one_year(Path(work))
        whole_inbox(Path(work))


if __name__ == "__main__":
    main()
