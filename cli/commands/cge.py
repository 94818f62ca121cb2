"""karnama cge"""

from argparse import Namespace
from pathlib import Path
from typing import get_args

from ...common.errors import UsageError
from ...common.settings.cge import Calibration
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, write_csv


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "cge",
        cge,
        "solve the general equilibrium model for a change in the labour force",
        "karnama cge --scenario migration --calibration recommended --out migration.csv",
        "karnama cge --skilled -5 --unskilled 15 --wage-floor 80 --out shock.csv --bands bands.csv",
        "karnama cge --matrix sam.csv --mapping mapping.csv --unskilled 10 --out shock.csv",
    )
    add_out(parser)
    add = parser.add_argument
    add("--calibration", choices=get_args(Calibration), help="recommended is fit to quote; study (default) replicates")
    add("--matrix", type=Path, metavar="FILE", help="a SAM, an MCM, or supply and use tables (default: Iran in 1380)")
    add("--lake", type=Path, metavar="DIR", help="take the matrix and the surveys from a lake; --matrix is then a name")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the matrix")
    add("--mapping", type=Path, metavar="FILE", help="the matrix's accounts, with the columns account, role and group")
    add("--scenario", metavar="NAME", help="a scenario of the settings (default: all of them, unless a shock is given)")
    add("--skilled", type=float, metavar="PCT", help="change in skilled workers (study: in their time)")
    add("--unskilled", type=float, metavar="PCT", help="change in the supply of unskilled labour")
    add("--wage-floor", type=float, metavar="PCT", help="least real unskilled wage; 100 is the benchmark's")
    add("--bands", type=Path, metavar="CSV", help="also write bands from draws over the elasticities")
    add_config(parser)


def cge(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...tasks.adapters.cge_what_if import Study
    from ..progress import progress_bars

    settings, inputs = load_settings(args.config), (args.matrix, args.mapping, args.config)
    if args.bands and args.bands.resolve() == args.out.resolve():
        raise UsageError("--out and --bands need different files")
    if args.bands and not settings.cge.bands.draws:
        raise UsageError("--bands needs draws, and cge.bands.draws is 0")
    shock = {"skilled_pct": args.skilled, "unskilled_pct": args.unskilled, "wage_floor_pct": args.wage_floor}
    study = Study.of(
        settings,
        args.scenario,
        shock,
        args.matrix,
        args.mapping,
        calibration=args.calibration,
        lake=args.lake,
        sheet=args.sheet,
    )
    results = study.results(lambda finding: report_findings([finding]))
    if args.bands:
        findings = []
        with progress_bars() as progress:
            bands = study.bands(settings.cge.bands, progress, findings.append)
        report_findings(findings)
        write_csv(bands, args.bands, inputs)
    write_csv(results, args.out, inputs)
    return 0
