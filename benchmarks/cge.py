"""The equilibrium model: one scenario beside Pyomo with pounce, 1,000 draws, and the Kenya SAM from its file."""

import sys
import tempfile
from pathlib import Path

from harness import real_data, run_command, show, show_machine, timed

from karnama.common.settings.cge import Bands, CgeSettings
from karnama.models.accounts import iran_1380, to_sam
from karnama.models.cge import Economy
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo
from karnama.models.cge.draws import solve_draws

KENYA_MAPPING = Path(__file__).parents[1] / "tests" / "cge" / "kenya_mapping.csv"


def compare_with_pyomo(economy: Economy, name: str) -> None:
    """Both start from the benchmark with their model built. Pyomo's time includes starting the solver's process."""
    scenario = CgeSettings().scenarios[name]
    ours, solution = timed(lambda: economy.solve(scenario), repeat=21)
    models = [pyomo_model(economy.model, economy.changes(scenario), numeraire=economy.numeraire) for _ in range(8)]
    solve_pyomo(models.pop())  # loads the solver's plug-in
    theirs, values = timed(lambda: solve_pyomo(models.pop()), repeat=7)
    show(f"{name}: Newton, with its checks", 1000 * ours, "ms", at_most=50)
    show(f"{name}: Pyomo with pounce", 1000 * theirs, "ms")
    show(f"{name}: Pyomo over Newton", theirs / ours, "times", at_least=5)
    gap = max(abs(value - solution[key]) / max(1, abs(value)) for key, value in values.items())
    show(f"{name}: largest relative difference", gap, at_most=1e-8)


def main() -> None:
    show_machine()
    sam, scenarios = to_sam(iran_1380().matrix), CgeSettings().scenarios
    seconds, economy = timed(lambda: Economy(sam), repeat=5)
    show("building the seven-sector model", 1000 * seconds, "ms")
    for name in scenarios:
        compare_with_pyomo(economy, name)
    seconds, _ = timed(lambda: solve_draws(economy, scenarios["migration"], Bands(), range(1, 1001)))
    show("1,000 draws of migration, on one core", seconds, "s", at_most=60)

    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "karnama.cli", "cge", "--skilled", "-10", "--unskilled", "10"]
        command += ["--matrix", real_data() / "reference" / "kenya_sam_2019_ifpri.csv", "--mapping", KENYA_MAPPING]
        seconds, _ = run_command([*command, "--out", Path(scratch, "kenya.csv")])
    show("the Kenya SAM: start Python, read, balance, solve, write", seconds, "s", at_most=5)


if __name__ == "__main__":
    main()
