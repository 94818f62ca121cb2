"""Karnama as a new user meets it: installed from this repository's last commit, with every cache cold.

The demo must run every model and write its report within 3 minutes; --help and a query must answer within 1 second.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import run_command, show, show_machine, timed

REPOSITORY = Path(__file__).resolve().parents[1]
QUERY = "select * from results.labour_indicators where breakdown = 'all' and indicator = 'unemployment_pct'"


def main() -> None:
    show_machine()
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        os.environ["PREFECT_HOME"] = str(Path(work, "prefect"))
        os.environ.pop("PREFECT_API_URL", None)
        subprocess.run(["uv", "venv", "--quiet", "--python", sys.executable, "venv"], check=True)
        source = f"git+{REPOSITORY.as_uri()}"
        subprocess.run(["uv", "pip", "install", "--quiet", "--compile-bytecode", "-p", "venv", source], check=True)
        karnama, lake = Path(work, "venv", "bin", "karnama"), ["--lake", "karnama-demo/lake"]
        seconds, memory = run_command([karnama, "demo"])
        show("karnama demo", seconds, "s", at_most=180)
        show("karnama demo: peak memory of the largest process", memory, "GB")
        show("Python itself", timed(lambda: run_command([sys.executable, "-c", ""]), repeat=5)[0], "s")
        for name, words in (("--help", []), ("query", [QUERY, *lake])):
            seconds, _ = timed(lambda name=name, words=words: run_command([karnama, name, *words]), repeat=5)
            show(f"karnama {name}", seconds, "s", at_most=1)
        show("karnama report", timed(lambda: run_command([karnama, "report", *lake]))[0], "s")
        os.chdir(REPOSITORY)


if __name__ == "__main__":
    main()
