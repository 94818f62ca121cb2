"""Accounting matrices: the printed 1380 one, those in the inbox, and an estimate from the lake's own data."""

from collections.abc import Iterator

from ...common.phrases import Phrase, joined
from ...common.settings.accounts import AccountsSettings, BalancingSettings
from ...common.settings.cge import BY_EDUCATION, PRINTED_MATRIX
from ..adapters import accounts_names as names
from ..adapters.cge_inputs import BY_EDUCATION_STEP
from ..adapters.releases import replaced_matrix_files
from ..step import Context, Group, Output, Planning, Read, Skip, Step

MATRIX_TABLES = ("results.matrices", "results.sam", "results.mcm", "results.accounts")
BALANCING = "results.balancing"
HEIS_TABLES = ("core.heis_households", "core.heis_jobs", "core.heis_incomes", "core.heis_spending")
PERSONS = "core.heis_persons"


def plan_printed(planning: Planning) -> Iterator[Step]:
    yield Step(name=names.PRINTED_STEP, run=publish_printed, args={"settings": BalancingSettings()})


def publish_printed(context: Context, settings: BalancingSettings) -> Output:
    from ...models.accounts import iran_1380, printed, to_sam
    from ..adapters.accounts_lake import matrix_tables

    balanced = iran_1380(settings)
    description = Phrase(
        "The matrix of Haqiqi and Bahaloo (1392). Agriculture's mixed income, printed as -5,800, is corrected to "
        "-58,800; rounding is spread by GRAS; a row for foreign exchange joins exports to imports."
    )
    sam, about = to_sam(balanced.matrix), {"year": printed.YEAR, "unit": printed.UNIT, "description": description}
    tables = matrix_tables(PRINTED_MATRIX, sam, balanced.matrix, kind="printed", **about)
    cells = zip(balanced.changes["row_account"], balanced.changes["column_account"], strict=True)
    reasons = ["misprint" if cell == printed.MISPRINT else "balancing" for cell in cells]
    return Output(
        tables | {BALANCING: balanced.changes.assign(matrix=PRINTED_MATRIX, reason=reasons)}, balanced.findings
    )


def plan_supplied(planning: Planning) -> Iterator[Step | Skip]:
    for name, files in names.supplied_matrices(planning.files).items():
        if all(map(names.is_mapping, files)):
            yield Skip(f"mapping-{name}", f"a matrix of the same name beside {files[0].name}")
        else:
            args = {"name": name, "settings": planning.settings.accounts.balancing}
            yield Step(name=names.SUPPLIED_PREFIX + name, run=publish_supplied, args=args, files=tuple(files))


def publish_supplied(context: Context, name: str, settings: BalancingSettings) -> Output:
    from ...models.cge.benchmark import Benchmark
    from ...readers import read_grids
    from ..adapters.accounts_files import from_grids, naming
    from ..adapters.accounts_lake import matrix_tables

    grids, mapping = [], []
    for file in context.files:
        (mapping if names.is_mapping(file) else grids).extend(read_grids(file.path, name=file.name))
    sources = [file.name for file in context.files if not names.is_mapping(file)]
    origin = " and ".join(sources)
    supplied = from_grids(origin, grids, mapping, settings)
    sam = supplied.sam()
    with naming(origin):
        Benchmark(sam)  # it refuses accounts whose payments contradict their roles
    mcm = supplied.matrix if supplied.matrix.form == "mcm" else None
    description = Phrase("From {files}, balanced by {method}.", files=joined(sources), method=settings.method)
    tables = matrix_tables(
        name, sam, mcm, kind="supplied", year=names.year_in(name), unit=None, description=description
    )
    return Output(tables | {BALANCING: supplied.changes.assign(matrix=name, reason="balancing")}, supplied.findings)


def plan_estimate(planning: Planning) -> Iterator[Step | Skip]:
    lake, settings, cge = planning.lake, planning.settings.accounts, planning.settings.cge
    replaced = any(part.step.startswith(names.SUPPLIED_PREFIX) for part in lake.select("results.matrices"))
    asked = (user.matrix or "" for user in (*cge.scenarios.values(), cge.path, cge.projection))
    if replaced and not any(names.is_estimate(matrix.removesuffix(BY_EDUCATION)) for matrix in asked):
        return
    surveyed = lake.years("core.heis_households")
    candidates = lake.years("core.heis_spending") or surveyed
    year = settings.heis_year or min(candidates, key=lambda year: abs(year - settings.year), default=None)
    if year is not None and year not in surveyed:
        for name in (names.ESTIMATE_STEP, BY_EDUCATION_STEP):
            yield Skip(name, f"HEIS {year}, which accounts.heis_year asks for")
    elif year is None and not lake.has("core.series"):
        yield Skip(names.ESTIMATE_STEP, "a HEIS year, or value added by sector in macro/")
    else:
        args = {"settings": settings.model_copy(update={"balancing": BalancingSettings()}), "heis_year": year}
        for name, run, tables in (
            (names.ESTIMATE_STEP, publish_estimate, HEIS_TABLES),
            (BY_EDUCATION_STEP, publish_by_education, (*HEIS_TABLES, PERSONS)),
        ):
            survey = (Read(table, years=(year,)) for table in tables if year is not None)
            yield Step(name=name, run=run, args=args, found=("heis_year",), reads=("core.series", *survey))


def publish_estimate(context: Context, settings: AccountsSettings, heis_year: int | None) -> Output:
    from ..adapters.accounts_lake import estimate_from

    return estimate_from(context.lake, settings, heis_year)


def publish_by_education(context: Context, settings: AccountsSettings, heis_year: int | None) -> Output:
    from ..adapters.accounts_lake import estimate_by_education

    return estimate_by_education(context.lake, settings, heis_year)


GROUPS = (
    Group(name="matrix-printed", plan=plan_printed, writes=(*MATRIX_TABLES, BALANCING)),
    Group(
        name="matrices-supplied",
        plan=plan_supplied,
        writes=(*MATRIX_TABLES, BALANCING),
        raw=True,
        replaced=replaced_matrix_files,
    ),
    Group(
        name="matrix-estimate",
        plan=plan_estimate,
        reads=("results.matrices", "core.series", *HEIS_TABLES, PERSONS),
        writes=MATRIX_TABLES,
    ),
)
