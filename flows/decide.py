"""What becomes of a step in a refresh. This is the lake's whole policy on running, keeping and dropping tables."""

from dataclasses import dataclass
from enum import Enum, auto


class Plan(Enum):
    READY = auto()  # its inputs are there
    LACKING = auto()  # they are not
    UNWANTED = auto()  # nothing asks for it any more, as with a scenario that was taken out of the settings


class Action(Enum):
    RUN = auto()
    KEEP = auto()  # its tables are current
    REPEAT = auto()  # the last try's outcome stands: a refusal, or no tables
    MARK_STALE = auto()  # its tables stay, but are not called current
    DROP = auto()  # it has no tables from here on


@dataclass(frozen=True, kw_only=True)
class Facts:
    plan: Plan
    published: bool  # the lake has a run of it
    current: bool = False  # that run had these very inputs, settings and code, and its files are whole
    tried: bool = False  # a later run had them, and would end the same way
    selected: bool = True  # `--models` does not leave it out
    has_files: bool = True  # its raw files are in the inbox or in the lake
    forced: bool = False
    on_withdrawn: bool = False  # its tables rest on something that `karnama forget` withdrew


def decide(facts: Facts) -> Action:
    """The first case that fits."""
    match facts:
        case Facts(plan=Plan.READY, selected=True, has_files=True, forced=True):
            return Action.RUN
        case Facts(plan=Plan.READY, current=True):
            return Action.KEEP
        case Facts(plan=Plan.READY, tried=True):
            return Action.REPEAT
        case Facts(plan=Plan.READY, selected=True, has_files=True):
            return Action.RUN
        case Facts(published=False):
            return Action.DROP
        case Facts(plan=Plan.UNWANTED, selected=True) | Facts(plan=Plan.LACKING, selected=True, on_withdrawn=True):
            return Action.DROP
        case _:
            return Action.MARK_STALE
