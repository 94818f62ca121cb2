"""The [run] section of karnama.toml."""

from pydantic import Field, field_validator

from .section import Section


class RunSettings(Section):
    """How a refresh runs. Nothing here changes a result."""

    workers: int = Field(default=2, ge=1, le=256)
    """Steps that run at once. Allow about 1.5 GB of memory for each."""
    settle_seconds: float = Field(default=2, ge=0, le=600)
    """A file in the inbox must stand unchanged this long; one that is still growing waits for the next refresh."""
    keep_raw_files: bool = True
    """Copy each accepted raw file into the lake, so that any step can run again whatever is in the inbox. The copies
    are as confidential as the files. Without them, a step whose file has left is marked stale once it should rerun."""
    duckdb_memory_gb: float = Field(default=2, ge=0.1)
    """What one SQL query of a step may use. Beyond it DuckDB spills into the lake's work folder."""
    dask: str | None = None
    """Run the steps on Dask, not on threads: "local" starts a cluster of `workers` processes, and an address such
    as "tcp://scheduler:8786" names a running one. It needs the `dask` extra."""
    failure_webhook: str | None = None
    """An http(s) address that gets a JSON message when a refresh fails. KARNAMA_FAILURE_WEBHOOK overrides it."""

    @field_validator("dask")
    @classmethod
    def _cluster(cls, value: str | None) -> str | None:
        if value not in (None, "local") and not value.rpartition(":")[2].isdecimal():
            raise ValueError('say "local", or give an address with its port, such as "tcp://scheduler:8786"')
        return value

    @field_validator("failure_webhook")
    @classmethod
    def _web_address(cls, value: str | None) -> str | None:
        if value is not None and not value.startswith(("http://", "https://")):
            raise ValueError("it must start with http:// or https://")
        return value
