"""Running expectations on a frame with Great Expectations."""

import threading
from functools import cache

import great_expectations as gx
import pandas as pd
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation

# Great Expectations keeps one current project and batch for the whole process.
_VALIDATING = threading.Lock()


@cache
def _batch_definition() -> BatchDefinition:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    return (
        context.data_sources.add_pandas("staged")
        .add_dataframe_asset("table")
        .add_batch_definition_whole_dataframe("all")
    )


def evaluate(name: str, expectations: list[Expectation], frame: pd.DataFrame) -> list[bool]:
    if not expectations:
        return []
    for index, expectation in enumerate(expectations):
        expectation.meta = {"rule": index}
    with _VALIDATING:
        batch = _batch_definition().get_batch(batch_parameters={"dataframe": frame})
        suite = gx.ExpectationSuite(name=name, expectations=expectations)
        results = batch.validate(suite, result_format="BOOLEAN_ONLY").results
    passed = {}
    for result in results:
        # An expectation that raised looks like one that failed, and must not be blamed on the data.
        info = result.exception_info or {}
        details = [info] if "raised_exception" in info else info.values()
        if raised := [detail["exception_message"] for detail in details if detail["raised_exception"]]:
            raise RuntimeError(f"an expectation on {name} could not be evaluated: {raised[0]}")
        assert result.expectation_config is not None
        passed[result.expectation_config.meta["rule"]] = bool(result.success)
    if len(passed) != len(expectations):
        raise RuntimeError(f"{len(expectations)} expectations are declared on {name}, but {len(passed)} were evaluated")
    return [passed[index] for index in range(len(expectations))]
