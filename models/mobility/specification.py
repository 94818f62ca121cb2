"""The study's model, the preferred one, and the changes that lead from the one to the other."""

from dataclasses import dataclass, replace

from ...common.settings.mobility import ModelSettings


@dataclass(frozen=True, kw_only=True)
class Specification:
    """The defaults are the study's."""

    age_profile: bool = False
    survey_wage_bill: bool = False
    miscoding: bool = False
    one_school_cost: bool = False
    age_tastes: bool = False
    types: int = 1


def chosen(settings: ModelSettings) -> Specification:
    return walk(settings)[-1][1] if settings.specification == "preferred" else Specification()


def walk(settings: ModelSettings) -> list[tuple[str, Specification]]:
    """Each change by name, with the specification that has it and all those before it."""
    steps = [("study", Specification())]
    for name in ("age_profile", "survey_wage_bill", "one_school_cost", "age_tastes", "miscoding", "types"):
        steps.append((name, replace(steps[-1][1], **{name: settings.types if name == "types" else True})))
    return steps
