"""The equilibrium model: one scenario beside Pyomo with pounce, 1,000 draws, the Kenya SAM, and the projection."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from harness import real_data, run_command, show, show_machine, timed

from karnama.common.settings import Settings
from karnama.common.settings.cge import Bands, CgeSettings
from karnama.common.settings.projection import Future, Projection
from karnama.flows.local import refresh_locally
from karnama.models.accounts import iran_1380, to_sam
from karnama.models.cge import Economy
from karnama.models.cge.algebraic import pyomo_model, solve_pyomo
from karnama.models.cge.draws import solve_draws
from karnama.tasks.adapters.cge_projection import projector, shipped_setup
from karnama.tasks.adapters.population_file import read_population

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


def time_projection() -> None:
    macro = real_data() / "inbox" / "macro"
    setup, people = shipped_setup(CgeSettings()), read_population(macro / "population.csv")
    settings = Projection(until=1430, draws=0)
    seconds, _ = timed(lambda: projector(setup, settings, people)[0].run(Future(), Bands()), repeat=5)
    show("a 50-year path, with its model built and its people counted", seconds, "s", at_most=1)

    # The steps share one interpreter's lock, so a refresh under Prefect takes about as long as this one.
    earlier = {f"{name}.recommended": {"enabled": False} for name in CgeSettings().scenarios}
    without = {"scenarios": earlier, "projection": {"scenarios": {"baseline": {"enabled": False}}}}
    with tempfile.TemporaryDirectory() as scratch:
        inbox, lake = Path(scratch, "inbox"), Path(scratch, "lake")
        shutil.copytree(macro, inbox / "macro")
        (inbox / "heis").mkdir()
        shutil.copy2(macro.parent / "heis" / "1390.zip", inbox / "heis")
        refresh_locally(inbox, lake, settings=Settings.model_validate({"cge": without}), models="cge")
        cpu = time.process_time()
        seconds, outcome = timed(lambda: refresh_locally(inbox, lake, models="cge"))
        cpu = time.process_time() - cpu
    if outcome.failures:
        sys.exit(f"the refresh failed: {outcome.failures}")
    show("six projections and four recommended scenarios, with bands", seconds, "s", at_most=45)
    show("the same, in processor time", cpu, "s")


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
    time_projection()


if __name__ == "__main__":
    main()
