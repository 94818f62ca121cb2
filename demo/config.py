"""The demo's karnama.toml."""

from ..models.mobility.parameters import NAMES
from ..models.mobility.synthetic import TRUTH
from .people import LABOUR_SHARES


def _lines(names: tuple[str, ...]) -> str:
    return "\n".join(f'"{name}" = {TRUTH.get(name, 0):.10g}' for name in names)


SETTINGS = f"""\
# Settings for the synthetic demo.

[mobility]
# One estimation only. The study's printed transitions describe Iran, not this economy.
transitions = ["lfs"]

[mobility.model]
# The true shares. Calibrated on so small a survey, they would be off by some per cent, and every cost with them.
labour_shares = {list(LABOUR_SHARES)}

# The demo estimates 37 of the usual 39 parameters. Its surveys are too small to tell the size of these two shocks
# well, and the costs scale with them, so they are held at the truth.
[mobility.estimation.hold]
{_lines(("log_sd.school", "log_sd.home"))}

# The parameters that made the synthetic people. They are shown beside the estimates and used for nothing else.
[mobility.estimation.true_values]
{_lines(NAMES)}
"""
