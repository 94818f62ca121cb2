"""Steps that stand for a fault found before any step could be planned, so that it is recorded like any other."""

from collections.abc import Mapping

from ..common.errors import DataError
from .step import Context, Group, Output, Step


def failing_step(name: str, message: str) -> Step:
    return Step(name=name, run=_fail, args={"message": message})


def unreadable_files(messages: Mapping[str, str]) -> Group:
    steps = [failing_step(f"unreadable-{name}", message) for name, message in messages.items()]
    return Group(name="inbox", plan=lambda planning: steps, writes=(), raw=True)


def _fail(context: Context, message: str) -> Output:
    raise DataError(message)
