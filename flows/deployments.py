"""The deployments of prefect.yaml, fitted to one office's folders and put on a Prefect server."""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate, WorkPoolCreate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter, WorkPoolFilter
from prefect.client.schemas.responses import DeploymentResponse
from prefect.exceptions import ObjectAlreadyExists
from prefect.states import Crashed
from prefect.workers.process import ProcessWorker

from ..common.errors import SetupError, UsageError

PREFECT_YAML = Path(__file__).parent.parent / "prefect.yaml"
PREFECT = (sys.executable, "-m", "prefect")
DEFAULT_NAME = "karnama"
SECONDS_TO_DEPLOY = 600


@dataclass(frozen=True, kw_only=True)
class Site:
    name: str  # of the work pool; any but the default also goes before each deployment's name
    inbox: Path
    lake: Path
    config: Path | None
    cron: str | None


def fitted_yaml(site: Site) -> dict[str, Any]:
    paths = {"inbox": site.inbox, "lake": site.lake, "config": site.config}
    given = {key: str(path.resolve()) for key, path in paths.items() if path}
    if templated := [path for path in (*given.values(), str(Path.cwd())) if "{{" in path]:
        raise UsageError(f"Prefect would take the {{{{ in {templated[0]} for a template; rename that folder")
    project = yaml.safe_load(PREFECT_YAML.read_bytes())
    for deployment in project["deployments"]:
        parameters = deployment.setdefault("parameters", {})
        parameters |= {key: path for key, path in given.items() if key in parameters or key == "config"}
        deployment["work_pool"]["name"] = site.name
        if site.name != DEFAULT_NAME:
            deployment["name"] = f"{site.name}-{deployment['name']}"
        for schedule in deployment.get("schedules", ()):
            schedule["cron"] = site.cron or schedule["cron"]
    return project


def deploy(site: Site) -> None:
    project = fitted_yaml(site)
    _require_pool(site.name)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "prefect.yaml")
        file.write_text(yaml.safe_dump(project), encoding="utf-8")
        command = [*PREFECT, "--no-prompt", "deploy", "--all", "--prefect-file", file]
        try:
            done = subprocess.run(
                command,
                capture_output=True,
                text=True,
                errors="replace",
                stdin=subprocess.DEVNULL,
                timeout=SECONDS_TO_DEPLOY,
            )
        except subprocess.TimeoutExpired:
            raise SetupError(f"`prefect deploy` did not end within {SECONDS_TO_DEPLOY} s") from None
    if done.returncode:
        last = (done.stderr.strip() or done.stdout.strip()).rpartition("\n")[2]
        raise SetupError(f"`prefect deploy` failed: {last}")
    set_paused(site, False)


def set_paused(site: Site, paused: bool) -> None:
    """With no worker, scheduled runs would pile up on a server that outlives `karnama serve`."""
    with get_client(sync_client=True) as client:
        for deployment in _deployed(client, site):
            (client.pause_deployment if paused else client.resume_deployment)(deployment.id)


def end_dead_runs(site: Site) -> None:
    """For a server that has just started, when no run can be alive.

    A run that stopped with its server still holds its deployment's one slot. The lease that would free the slot was
    in that server's memory, so every later run would wait for ever.
    """
    unfinished = FlowRunFilter.model_validate({"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}})
    with get_client(sync_client=True) as client:
        for deployment in _deployed(client, site):
            own = DeploymentFilter.model_validate({"id": {"any_": [deployment.id]}})
            for run in client.read_flow_runs(deployment_filter=own, flow_run_filter=unfinished):
                client.set_flow_run_state(run.id, Crashed(message="It stopped with the server."), force=True)
            if limit := deployment.global_concurrency_limit:
                client.update_global_concurrency_limit(limit.name, GlobalConcurrencyLimitUpdate(active_slots=0))


def _deployed(client: SyncPrefectClient, site: Site) -> list[DeploymentResponse]:
    names = {deployment["name"] for deployment in fitted_yaml(site)["deployments"]}
    pool = WorkPoolFilter.model_validate({"name": {"any_": [site.name]}})
    return [deployment for deployment in client.read_deployments(work_pool_filter=pool) if deployment.name in names]


def _require_pool(name: str) -> None:
    """`prefect work-pool create` would have the server fetch a list of worker types from the internet."""
    template = ProcessWorker.get_default_base_job_template()
    with get_client(sync_client=True) as client:
        try:
            client.create_work_pool(WorkPoolCreate(name=name, type="process", base_job_template=template))
        except ObjectAlreadyExists:
            pool = client.read_work_pool(name)
            if pool.type != "process":
                raise SetupError(f"the work pool {name} is of type {pool.type}; choose another --name") from None
