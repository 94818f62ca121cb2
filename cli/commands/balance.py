"""karnama balance"""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, say, write_csv
from ..printing import printable

if TYPE_CHECKING:
    import pandas as pd

    from ...common.settings.accounts import BalancingSettings

CHANGES_SHOWN = 5


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "balance",
        balance,
        "balance, aggregate or convert an accounting matrix, and refuse one with a misprint",
        "karnama balance sam.csv --out balanced.csv",
        "karnama balance sam.xlsx --method cross_entropy --fix gov dtax --out balanced.csv",
        "karnama balance supply_use.xlsx --mapping mapping.csv --form mcm --out mcm.csv",
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a SAM, an MCM, or a workbook or folder of supply and use tables")
    add_out(parser)
    add("--sheet", metavar="NAME", help="the sheet that holds the matrix, in a workbook of several")
    add("--mapping", type=Path, metavar="FILE", help="the accounts, with the columns account, role and group")
    add("--form", choices=("sam", "mcm"), help="convert to this form (default: as it came)")
    add("--method", choices=("gras", "ras", "cross_entropy"), help="(default: gras)")
    add("--fix", nargs=2, action="append", default=[], metavar=("ROW", "COLUMN"), help="keep a cell; may be repeated")
    add("--tolerance", type=float, metavar="PCT", help="refuse an account that is further out than this (default: 5)")
    add("--totals", type=Path, metavar="FILE", help="scale any table to these: account, row_total, column_total")
    add("--changes", type=Path, metavar="CSV", help="also write every cell that changed")
    add_config(parser)


def balance(args: Namespace) -> int:
    from ...models.accounts import to_mcm
    from ...tasks.adapters.accounts_files import read_matrix, read_with_totals
    from ...tasks.adapters.accounts_names import matrix_name

    if args.totals and (args.mapping or args.form):
        raise UsageError("--totals scales a table as it stands, so it goes with neither --mapping nor --form")
    if args.changes and args.changes.resolve() == args.out.resolve():
        raise UsageError("--out and --changes need different files")
    if args.totals:
        result = read_with_totals(args.file, args.totals, _settings(args), args.sheet)
        matrix = result.matrix
    else:
        result = read_matrix(args.file, args.mapping, _settings(args), args.sheet)
        matrix = result.matrix
        if args.form not in (None, matrix.form):
            matrix = result.sam().matrix if args.form == "sam" else to_mcm(result.sam())
    report_findings(result.findings)
    _show_largest(result.changes)
    inputs = (args.file, args.mapping, args.totals, args.config)
    if args.changes:
        write_csv(result.changes, args.changes, inputs)
    write_csv(matrix.long(matrix_name(args.file.stem)), args.out, inputs)
    return 0


def _settings(args: Namespace) -> BalancingSettings:
    from pydantic import ValidationError

    from ...common.settings import describe_invalid, load_settings

    settings = load_settings(args.config).accounts.balancing
    given = {"method": args.method, "tolerance_pct": args.tolerance, "fixed_cells": [*settings.fixed_cells, *args.fix]}
    try:
        return settings.model_validate(settings.model_dump() | {k: v for k, v in given.items() if v is not None})
    except ValidationError as error:
        raise UsageError(describe_invalid(error)) from None


def _show_largest(changes: pd.DataFrame) -> None:
    from ...models.accounts.balancing import describe_change

    if len(changes):
        say("the largest changes:")
    for at in range(min(CHANGES_SHOWN, len(changes))):
        say(f"  {printable(describe_change(changes, at))}")
