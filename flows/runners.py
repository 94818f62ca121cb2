"""Who runs the steps: threads of this process, or a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from prefect.context import FlowRunContext
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from ..common.errors import SetupError
from ..common.settings.run import RunSettings

SECONDS_TO_FIND_A_WORKER = 120


@contextmanager
def task_runner(settings: RunSettings) -> Iterator[TaskRunner[Any]]:
    with ExitStack() as stack:
        if settings.dask is None:
            yield stack.enter_context(ThreadPoolTaskRunner(max_workers=settings.workers))
            return
        # Settings travel with each task. Without the address, every worker would start a Prefect server of its own.
        context = FlowRunContext.get()
        assert context is not None
        stack.enter_context(temporary_settings({PREFECT_API_URL: str(context.client.api_url)}))
        yield stack.enter_context(_dask(settings))


@contextmanager
def _dask(settings: RunSettings) -> Iterator[TaskRunner[Any]]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError as error:
        raise SetupError(f"run.dask needs prefect-dask ({error}); install Karnama's `dask` extra") from None

    if settings.dask == "local":
        cluster = {"n_workers": settings.workers, "threads_per_worker": 1, "memory_limit": 0}
        private = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
        runner = DaskTaskRunner(cluster_kwargs=cluster | private)
    else:
        runner = DaskTaskRunner(address=settings.dask)
    with runner:
        try:
            runner.client.wait_for_workers(1, timeout=SECONDS_TO_FIND_A_WORKER)
        except (OSError, ValueError) as error:
            raise SetupError(f"the Dask cluster at {settings.dask} cannot be used: {error}") from None
        yield runner
