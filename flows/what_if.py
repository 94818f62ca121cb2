"""One general equilibrium scenario as a flow, whose parameters are a form in the Prefect UI."""

import re
from pathlib import Path

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE

from ..common.findings import Finding
from ..common.settings import load_settings
from ..common.settings.cge import Calibration
from .summary import markdown_table, plain

__all__ = ["what_if"]
_NAME = "what-if skilled {skilled_pct:+g} unskilled {unskilled_pct:+g}"


@flow(name="karnama-what-if", flow_run_name=_NAME, persist_result=False)
def what_if(
    skilled_pct: float = 0,
    unskilled_pct: float = 0,
    wage_floor_pct: float | None = None,
    matrix: str | None = None,
    mapping: str | None = None,
    config: str | None = None,
    calibration: Calibration | None = None,
    wage_subsidy_pct: dict[str, float] | None = None,
    product_tax_pct: dict[str, float] | None = None,
    tariff_change_pct: float = 0,
    capital_pct: float = 0,
    population_pct: float | None = None,
    lake: str = "lake",
) -> list[dict[str, object]]:
    """Solve the general equilibrium model for a change in the labour force or in policy. The lake is not changed.

    Args:
        skilled_pct: The change in skilled workers, or under the study calibration in their time, in percent.
        unskilled_pct: The change in the supply of unskilled labour, in percent.
        wage_floor_pct: The least real unskilled wage, where 100 is the benchmark's; by default there is none.
        matrix: latest, or another name in the lake's results.matrices; or a SAM, MCM, or supply and use file on the
            worker's machine. By default, Iran's matrix of 1380.
        mapping: The mapping file of that matrix's accounts.
        config: A settings file with the elasticities and closures; by default karnama.toml, if it exists.
        calibration: recommended is fit to quote, and study replicates the papers; by default that of the settings.
        wage_subsidy_pct: The share of the unskilled wage that the government pays, such as {"food": 20, "all": 5}.
        product_tax_pct: A further tax by product, such as {"energy": 10} or {"all": 1}; a negative one is a subsidy.
        tariff_change_pct: The change in every tariff rate, where -100 removes them.
        capital_pct: The change in every kind of capital, in percent.
        population_pct: The change in the population, for figures per head; by default it follows the workers.
        lake: The lake in which a matrix is named. Its surveys and its estimate of labour's mobility are then used too.
    """
    from ..tasks.adapters.cge_what_if import Study

    settings = load_settings(Path(config) if config else None)
    findings: list[Finding] = []

    @task(name="cge", task_run_name="solve", cache_policy=NO_CACHE, persist_result=False)
    def solve() -> list[dict[str, object]]:
        shock = {
            "skilled_pct": skilled_pct,
            "unskilled_pct": unskilled_pct,
            "wage_floor_pct": wage_floor_pct,
            "wage_subsidy_pct": wage_subsidy_pct,
            "product_tax_pct": product_tax_pct,
            "tariff_change_pct": tariff_change_pct,
            "capital_pct": capital_pct,
            "population_pct": population_pct,
        }
        named = matrix and re.fullmatch(r"\w+", matrix) and not Path(matrix).exists()
        study = Study.of(
            settings, None, shock, matrix, mapping, calibration=calibration, lake=Path(lake) if named else None
        )
        results = study.results(findings.append)
        return [{str(name): value for name, value in row.items()} for row in results.to_dict("records")]

    rows = solve()
    columns = ("variable", "sector", "change_pct")
    blocks = [
        "\n".join(f"- {plain(finding.message)}" for finding in findings if finding.warns or finding.severity == "note"),
        markdown_table(columns, ([row[column] for column in columns] for row in rows)),
    ]
    description = f"Skilled {skilled_pct:+g}%, unskilled {unskilled_pct:+g}%"
    create_markdown_artifact("\n\n".join(blocks), key="karnama-what-if", description=description)
    return rows
