"""One step for each year of the HEIS, the LFS and the census that the inbox holds."""

from collections.abc import Iterator
from pathlib import Path

from ...common.errors import DataError
from ...common.findings import note
from ...common.phrases import Phrase, joined
from ...data_lake.tables.labels import COUNTIES
from ...data_lake.tables.surveys import TABLES
from ...readers.text import listed
from ...surveys.codes import expand
from ...surveys.layouts import SURVEYS, Layouts, standing
from ...surveys.schema import Layout, title
from ..adapters.releases import replaced_survey_files
from ..adapters.survey_files import sort_files
from ..step import Context, Group, Output, Planning, Skip, Step

_EXPECTED = {
    "heis": "tables named as SCI names them, such as U99P1 and R99P1",
    "lfs": "a table with SCI's columns, such as pkey and F2_D04",
    "census": "the table of persons, with SCI's name or columns",
}


def plan(planning: Planning) -> Iterator[Step | Skip]:
    settings = planning.settings.surveys
    layouts = Layouts(Path(settings.layouts).expanduser() if settings.layouts else None)
    found = sort_files(planning, layouts)
    for (survey, year), given in sorted(found.years.items()):
        name, files, layout = f"{survey}-{year}", tuple(given.files), layouts.get(survey, year)
        if not given.records and not given.faulty:
            needs = Phrase("the tables of {survey}, to go with {file}", survey=title(survey, year), file=files[0].name)
            yield Skip(f"{name}-weights", needs)
        elif layout is None:
            message = (
                f"{files[0].name}: there is no layout for {title(survey, year)}; add one in a file of your own (the "
                f"setting surveys.layouts), as in `{survey}: {{{year}: {{like: {_nearest(layouts, survey, year)}}}}}`"
            )
            yield Step(name=name, run=refuse_files, args={"message": message}, files=files, year=year)
        else:
            tradable = settings.tradable_isic3 if layout.isic_revision == 3 else settings.tradable_isic4
            args = {"layout": layout, "tradable": tradable, "records": given.records, "weights": given.weights}
            yield Step(name=name, run=ingest, args=args, found=("records", "weights"), files=files, year=year)
    if found.counties:
        origins = [origin for tables in found.counties.values() for origin in tables]
        args, files = {"origins": origins}, tuple(found.counties)
        yield Step(name="counties", run=ingest_counties, args=args, found=("origins",), files=files)
    for file, message in found.refused.items():
        yield Step(name=f"survey-{file.name}", run=refuse_files, args={"message": message}, files=(file,))
    for file in found.unused:
        needs = Phrase("a table of the HEIS, the LFS or a census's persons, so the file is passed over")
        if file.folder not in SURVEYS:
            needs = joined([needs, Phrase("(series belong in macro/, matrices in accounts/)")], " ")
        yield Skip(f"survey-{file.name}", needs)


def _nearest(layouts: Layouts, survey: str, year: int) -> int:
    return min(layouts.years(survey), key=lambda known: abs(known - year))


def ingest(context: Context, layout: Layout, tradable: str, records: list[str], weights: list[str]) -> Output:
    """`records` and `weights` name the year's tables by their origin, since a file may hold other years too."""
    from ...readers import open_tables
    from ...surveys.census import read_census
    from ...surveys.dirt import ranked
    from ...surveys.heis import read_heis
    from ...surveys.lfs import read_lfs

    findings, tables = standing(layout), []
    for file in context.files:
        contents = open_tables(file.path, context.scratch, name=file.name)
        findings += [note("passed_over", text) for text in contents.notes]
        tables += contents.tables
        if not any(table.origin in (*records, *weights) for table in contents):
            for table in contents:
                table.head(1)  # says so if the table is empty or damaged
            raise DataError(f"{file.name}: is named for {layout.title}, but lacks {_EXPECTED[layout.survey]}")
    own = [table for table in tables if table.origin in records]
    if others := [table.name for table in tables if table.origin not in (*records, *weights)]:
        message = Phrase("These tables are no part of {survey}: {tables}", survey=layout.title, tables=listed(others))
        findings.append(note("passed_over", message))
    divisions = {int(division) for division in expand(tradable.split(","))}
    if layout.survey == "heis":
        weight_files = [table for table in tables if table.origin in weights]
        made = read_heis(own, weight_files, layout, divisions, findings, context.progress)
    else:
        made = (read_lfs if layout.survey == "lfs" else read_census)(own, layout, divisions, findings)
    return Output(made, ranked(findings))


def ingest_counties(context: Context, origins: list[str]) -> Output:
    from ...readers import open_tables
    from ...surveys.counties import read_counties

    tables = [table for file in context.files for table in open_tables(file.path, context.scratch, name=file.name)]
    return Output({COUNTIES.name: read_counties([table for table in tables if table.origin in origins])})


def refuse_files(context: Context, message: str | None) -> Output:
    from ...readers import open_tables

    for file in context.files:
        for table in open_tables(file.path, context.scratch, name=file.name):
            table.head(1)
    raise DataError(message or f"{context.files[0].name}: cannot be read")


GROUPS = (
    Group(
        name="surveys",
        plan=plan,
        writes=tuple(table.name for table in (*TABLES, COUNTIES)),
        raw=True,
        replaced=replaced_survey_files,
    ),
)
