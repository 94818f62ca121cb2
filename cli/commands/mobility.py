"""karnama mobility"""

from argparse import Namespace
from pathlib import Path

from ...common.errors import DataError, UsageError
from ..arguments import Commands, add_command, add_config, add_out
from ..output import report_findings, say, write_csv
from ..progress import progress_bars

ESTIMATED = (
    "parameters",
    "estimations",
    "skill_prices",
    "fit",
    "cell_fit",
    "weak_directions",
    "elasticities",
    "identification",
)
EXPERIMENTS = ("counterfactuals", "gains")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "mobility",
        mobility,
        "estimate the costs of moving between sectors from a file of moments",
        'karnama query "select * from core.mobility_moments" --format csv > moments.csv',
        "karnama mobility moments.csv --out costs.csv",
        "karnama mobility moments.csv --transitions printed --out costs.csv --details printed/",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="the columns of core.mobility_moments")
    add_out(parser)
    parser.add_argument(
        "--transitions",
        choices=("lfs", "heis", "printed"),
        help="the file's LFS or HEIS panel, or the study's tables (default: the first national panel)",
    )
    parser.add_argument(
        "--details",
        type=Path,
        metavar="DIR",
        help="also write the parameters, fit, counterfactuals and checks in this folder",
    )
    add_config(parser)


def mobility(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...common.settings.mobility import REESTIMATIONS

    settings = load_settings(args.config).mobility
    if args.transitions:
        settings = settings.model_copy(update={"transitions": (args.transitions,)})
    outputs, checks = {"costs": args.out}, [name for name in REESTIMATIONS if name in settings.checks and args.details]
    if args.details:
        if args.details.exists() and not args.details.is_dir():
            raise UsageError(f"{args.details} is a file; --details names a folder")
        names = (*ESTIMATED, *(EXPERIMENTS if settings.scenarios else ()), *checks)
        outputs |= {name: args.details / f"{name}.csv" for name in names}
    paths = [path.resolve() for path in (args.file, *outputs.values())]
    if repeated := [path for path in paths if paths.count(path) > 1]:
        raise UsageError(f"{repeated[0].name} is named twice; the input and each output need a file of their own")
    if args.out.is_dir():
        raise UsageError(f"{args.out} is a folder; --out names a file")

    from ...tasks.adapters.mobility_file import read_moments

    moments, notes = read_moments(args.file)
    report_findings(notes)

    # Only now, so that a file that cannot be read is refused without waiting for Numba.
    import pandas as pd

    from ...data_lake.tables import declared_tables
    from ...models.mobility.counterfactuals import experiment
    from ...models.mobility.identification import examine
    from ...models.mobility.results import estimate_tables
    from ...models.mobility.robustness import check
    from ...models.mobility.targets import main_source
    from ...tasks.adapters.mobility_checkpoints import checkpoint_beside, resumable

    def write(name: str, rows: pd.DataFrame) -> None:
        columns = declared_tables()[f"results.mobility_{name}"].column_names
        write_csv(rows.loc[:, columns], outputs[name], [args.file, args.config])

    if (source := main_source(moments, settings.transitions)) is None:
        raise DataError(f"{args.file}: has no transitions from {' or '.join(settings.transitions)}")
    checkpoint = checkpoint_beside(args.out, args.file, source, settings)
    if checkpoint.exists():
        say(f"Resuming from {checkpoint}.")
    try:
        with progress_bars() as progress:
            found = examine(moments, source, settings, resumable(checkpoint, progress), progress)
    except DataError as error:
        raise DataError(f"{args.file}: {error}") from None
    estimate, (tables, findings) = found.estimate, estimate_tables(found, moments, settings)
    coverage = tables["costs"]["coverage"].iloc[0]
    say(f"Converged in {estimate.state.iterations} steps, on {source} transitions ({coverage}).")
    report_findings(findings)
    for name in sorted(outputs.keys() & tables.keys()):
        write(name, tables[name])
    if args.details and settings.scenarios:
        runs = [experiment(estimate, scenario, settings.experiments) for scenario in settings.scenarios]
        for name in EXPERIMENTS:
            write(name, pd.concat([run[name] for run in runs]))
    for name in checks:
        with progress_bars() as progress:
            tables, findings = check(name, moments, estimate, settings.model, resumable(checkpoint, progress))
        report_findings(findings)
        if tables:
            write(name, tables[name])
    checkpoint.unlink(missing_ok=True)
    return 0
