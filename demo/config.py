"""The demo's karnama.toml."""

from ..models.mobility.synthetic import TRUTH

_TRUE_VALUES = "\n".join(f'"{name}" = {value:.10g}' for name, value in TRUTH.items())

SETTINGS = f"""\
# Settings for the synthetic demo.

[cge.bands]
# Half the default, to keep the demo short.
draws = 100

[mobility]
# One estimation only. The study's printed transitions describe Iran, and the LFS has no third yearly wave.
transitions = ["heis"]
# The other checks estimate the model again and again, which would take longer than the rest of the demo.
checks = ["profile"]

# The parameters that made the synthetic people. They are shown beside the estimates and used for nothing else.
[mobility.estimation.true_values]
{_TRUE_VALUES}
"""
