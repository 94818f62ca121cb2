"""One module per command. Each has `register(commands)` and imports heavy libraries only when it runs."""
