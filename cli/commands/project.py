"""karnama project"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import UsageError
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, write_csv

IN_THE_INBOX = Path("inbox", "macro", "population.csv")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "project",
        project,
        "project the economy year by year from a population, on the shipped matrix",
        "karnama project --population population.csv --out projection.csv",
        "karnama project --population variants.csv --scenario low_fertility --draws 0 --out projection.csv",
    )
    add_out(parser)
    add = parser.add_argument
    add(
        "--population",
        type=Path,
        metavar="FILE",
        help=f"the columns year, age, sex and persons, and perhaps variant (default: {IN_THE_INBOX.as_posix()})",
    )
    add("--scenario", metavar="NAME", help="one scenario of the settings, beside the baseline (default: all)")
    add("--draws", type=int, metavar="N", help="draws for the bands; 0 makes none (default: 40)")
    add_config(parser)


def project(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...tasks.adapters.cge_projection import project_file
    from ..progress import progress_bars

    settings, path = load_settings(args.config).cge, args.population or IN_THE_INBOX
    if not path.exists():
        raise UsageError(f"there is no file at {path}; name a population by year, age and sex with --population")
    if args.draws is not None and args.draws < 0:
        raise UsageError("--draws cannot be negative")
    with progress_bars() as progress:
        rows, findings = project_file(path, settings, args.scenario, args.draws, progress)
    report_findings(findings)
    write_csv(rows, args.out, (path, args.config))
    return 0
