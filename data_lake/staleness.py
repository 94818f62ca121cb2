"""Which published tables no longer follow from the latest inputs."""

from dataclasses import replace

from ..common.phrases import Phrase
from .manifest import Run, StepState, parts_of


def mark_stale(steps: dict[str, StepState], known: dict[str, str]) -> dict[str, StepState]:
    """Set `stale` on every step. `known` has the reasons that the manifest alone does not show."""
    parts = parts_of(steps)
    reasons: dict[str, str | None] = {}

    def inputs_changed(name: str, run: Run) -> str | None:
        for read in run.reads:
            now, then = (
                {(part.step, part.sha256) for part in among if part.step != name and part.matches(**read)}
                for among in (parts, run.inputs)
            )
            if now != then:
                return Phrase("it has not run since {table} changed", table=read["table"])
        return None

    def reason(name: str) -> str | None:
        if name not in reasons:
            reasons[name] = None  # a step may read its own table
            state = steps.get(name)
            if state and state.good:
                upstream = (
                    Phrase("it rests on {step}, which is stale", step=part.step)
                    for part in state.good.inputs
                    if reason(part.step)
                )
                reasons[name] = (
                    (Phrase("its latest run failed") if state.failed else None)
                    or known.get(name)
                    or inputs_changed(name, state.good)
                    or next(upstream, None)
                )
        return reasons[name]

    return {name: replace(state, stale=reason(name)) for name, state in steps.items()}
