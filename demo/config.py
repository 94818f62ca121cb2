"""The demo's karnama.toml."""

SETTINGS = "# Settings for the synthetic demo.\n"
