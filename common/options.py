"""The options of a refresh and the models that it can run. The command's help and the flows' forms follow these."""

from collections.abc import Collection
from dataclasses import dataclass

from .errors import UsageError

MODELS = ("employment", "nairu", "cge", "mobility")


@dataclass(frozen=True)
class Option:
    default: str | float | bool | None
    metavar: str | None
    help: str


OPTIONS = {
    "inbox": Option("inbox", "DIR", "The folder of raw files"),
    "lake": Option("lake", "DIR", "The lake's folder"),
    "config": Option(None, "FILE", "A settings file; by default karnama.toml, if it exists"),
    "models": Option("all", "LIST", f"Any of {','.join(MODELS)}; or all, or none"),
    "force": Option(False, None, "Run every step, even the unchanged ones"),
    "wait_minutes": Option(0.0, "N", "How long to wait for another writer of the lake to end"),
}


def parse_models(models: str | Collection[str] | None) -> frozenset[str]:
    """Names from a list or from text with commas; None and 'all' are every model."""
    names = MODELS if models is None else models.split(",") if isinstance(models, str) else models
    chosen = {name.strip().lower() for name in names}
    if chosen == {"all"}:
        return frozenset(MODELS)
    if chosen == {"none"}:
        return frozenset()
    if unknown := chosen - set(MODELS):
        raise UsageError(f"there is no model '{min(unknown)}'; choose from {', '.join(MODELS)}, or say all or none")
    return frozenset(chosen)
