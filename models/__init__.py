"""The studies' models: pure functions, with no Prefect and no access to users' files."""
