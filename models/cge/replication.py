"""The two studies' published figures beside this model's, on the printed 1380 matrix, and what they rest on."""

from collections.abc import Mapping
from importlib.resources import files

import numpy as np
import pandas as pd

from ...common.phrases import Phrase, joined
from ...common.settings.cge import Scenario
from ..accounts import Sam
from .economy import economy_for
from .measures import ALL, UNEMPLOYMENT
from .scenarios import figures

STUDIES = {"migration": "migration", "young": "demography", "ageing": "demography"}
# What the studies leave unsaid, as far as each kind of figure depends on it.
_REASONS = {
    "activity": Phrase("The study does not print how capital moves between sectors; here it stays in its sector."),
    "skilled_employment": Phrase(
        "The study prints neither leisure nor labour's mobility between sectors; both are assumed."
    ),
    "unskilled_employment": Phrase("Labour's mobility between sectors is assumed, and there is no wage floor."),
    "welfare": Phrase(
        "The assumed elasticities were picked with this figure in view, so agreement is no independent test."
    ),
}

Figures = dict[tuple[str, str], float]


def published() -> pd.DataFrame:
    """The figures that can be read in Haqiqi and Bahaloo (1392) and Manzoor and Bahaloo (1394)."""
    with files(__spec__.parent).joinpath("data", "published_results.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file)


def compare(sam: Sam, scenarios: Mapping[str, Scenario]) -> pd.DataFrame:
    """`published` with our figure as the column reproduced."""
    ours, table = {name: _solve(sam, scenarios[name]) for name in STUDIES}, published()
    keys = zip(table["scenario"], table["variable"], table["sector"], strict=True)
    return table.assign(reproduced=[ours[scenario][variable, sector] for scenario, variable, sector in keys])


def replication_rows(compared: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for row in compared.to_dict("records"):
        study, theirs, ours = STUDIES[row["scenario"]], row["change_pct"], row["reproduced"]
        notes = [Phrase("The sign differs.")] if np.sign(theirs) != np.sign(ours) else []
        notes.append(_REASONS[row["variable"]])
        notes += (
            [Phrase("The study's 1390 matrix is not printed; this is the 1380 one.")] if study == "demography" else []
        )
        notes += [Phrase("The published figure is hard to read.")] if row["reading"] == "uncertain" else []
        codes = {name: row[name] for name in ("scenario", "variable")}
        figure = (
            Phrase("{scenario}: {variable} (% change)", **codes)
            if row["sector"] == ALL
            else Phrase("{scenario}: {variable}, {sector} (% change)", sector=row["sector"], **codes)
        )
        rows.append((study, figure, theirs, ours, ours - theirs, joined(notes, " ")))
    return pd.DataFrame(rows, columns=["study", "figure", "published", "reproduced", "gap", "note"])


def caveats(sam: Sam, scenarios: Mapping[str, Scenario], compared: pd.DataFrame) -> pd.DataFrame:
    migration, ageing = _solve(sam, scenarios["migration"]), _solve(sam, scenarios["ageing"])
    floor = _solve(sam, scenarios["migration_wage_floor"])
    mobile = scenarios["migration"].closure | {"capital": "mobile"}
    mobile_oil = _solve(sam, scenarios["migration"].model_copy(update={"closure": mobile}))["activity", "oil_gas"]
    sectors = compared.loc[compared["sector"] != ALL]
    signs = np.count_nonzero(np.sign(sectors["change_pct"]) == np.sign(sectors["reproduced"]))
    gap = np.abs(sectors["change_pct"] - sectors["reproduced"]).mean()
    texts = {
        "wage_floor": Phrase(
            "In the migration scenario the real unskilled wage changes by {wage:+.0f}%. With a floor at its benchmark "
            "level, unskilled employment changes by {floored:+.0f}% instead of {free:+.0f}%, and {jobless:.0f}% of "
            "unskilled workers have no job. The published signs therefore need a minimum wage that does not bind.",
            wage=migration["unskilled_wage", ALL],
            floored=floor["unskilled_employment", ALL],
            free=migration["unskilled_employment", ALL],
            jobless=floor[UNEMPLOYMENT, ALL],
        ),
        "capital_closure": Phrase(
            "The sign of the change in oil output depends on the capital closure. In the migration scenario it is "
            "{fixed:+.1f}% with capital fixed in its sector, and {mobile:+.1f}% with capital free to move.",
            fixed=migration["activity", "oil_gas"],
            mobile=mobile_oil,
        ),
        "leisure": Phrase(
            "Skilled workers hardly give up leisure, so their work changes by more than their time: ageing changes "
            "that time by {time:+.0f}% and skilled employment by {work:+.0f}%. Unskilled labour is then in surplus "
            "although its own supply falls, and its real wage changes by {wage:+.0f}%.",
            time=scenarios["ageing"].skilled_pct,
            work=ageing["skilled_employment", ALL],
            wage=ageing["unskilled_wage", ALL],
        ),
        "welfare": Phrase(
            "Welfare is the utility of all households together, leisure and saving included, and is not per head. "
            "The scenarios give them more or less time with the same capital; consumption by age plays no part."
        ),
        "assumed_elasticities": Phrase(
            "The studies print five elasticities. The others are round numbers picked after a few trials against the "
            "published figures, so matching {signs} of {count} signs, with a mean gap of {gap:.1f} points, is no "
            "independent test of the model.",
            signs=signs,
            count=len(sectors),
            gap=gap,
        ),
    }
    return pd.DataFrame({"topic": list(texts), "text": list(texts.values())})


def _solve(sam: Sam, scenario: Scenario) -> Figures:
    economy = economy_for(sam, scenario)
    return figures(economy.results(economy.solve(scenario)))
