"""The demo's karnama.toml."""

from ..models.mobility.parameters import NAMES
from ..models.mobility.synthetic import TRUTH
from .people import LABOUR_SHARES

_TRUE_VALUES = "\n".join(f'"{name}" = {TRUTH.get(name, 0):.10g}' for name in NAMES)

SETTINGS = f"""\
# Settings for the synthetic demo.

[mobility]
# One estimation, of all parameters. The study's printed transitions describe Iran, not this economy.
transitions = ["lfs"]

[mobility.model]
# The true shares. Calibrated on so small a survey, they would be off by some per cent, and every cost with them.
labour_shares = {list(LABOUR_SHARES)}

# The parameters that made the synthetic people. They are shown beside the estimates and used for nothing else.
[mobility.estimation.true_values]
{_TRUE_VALUES}
"""
