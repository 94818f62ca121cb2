"""karnama verify, rollback, relink and gc"""

from argparse import Namespace
from collections import Counter

from ..arguments import Commands, add_command, add_config, add_lake
from ..output import say
from ..printing import print_rows


def register(commands: Commands) -> None:
    add_lake(add_command(commands, "verify", verify, "check every file of every version", "karnama verify --lake lake"))

    parser = add_command(
        commands, "rollback", rollback, "publish an earlier version's tables again, as a new one", "karnama rollback 3"
    )
    parser.add_argument("version", type=int, metavar="N", help="the version to go back to")
    add_lake(parser)
    add_config(parser)

    add_lake(
        add_command(
            commands, "relink", relink, "mend the DuckDB files of a lake that moved", "karnama relink --lake moved/lake"
        )
    )

    parser = add_command(
        commands,
        "gc",
        gc,
        "show what no kept version needs, and with --yes remove it",
        "karnama gc --keep 10 --pin 3",
        "karnama gc --keep 10 --pin 3 --yes",
    )
    parser.add_argument("--keep", type=int, metavar="N", help="keep the newest N versions (default: all)")
    parser.add_argument(
        "--pin", type=int, action="append", default=[], metavar="N", help="keep this version too; may be repeated"
    )
    parser.add_argument("--yes", action="store_true", help="remove it; without this nothing changes")
    add_lake(parser)


def verify(args: Namespace) -> int:
    from ...data_lake import verify as checking
    from ...data_lake.lake import Lake
    from ..progress import progress_bars

    with progress_bars() as progress:
        verdict = checking.verify(Lake(args.lake), progress)
    for note in verdict.notes:
        say(f"note: {note}")
    for problem in verdict.problems:
        print(problem)
    result = f"problems: {len(verdict.problems)}" if verdict.problems else "all is well"
    print(f"Checked {verdict.files:,} files of {len(verdict.versions)} versions: {result}.")
    return 1 if verdict.problems else 0


def rollback(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake import upkeep
    from ...data_lake.lake import Lake
    from ...data_lake.publish import writing
    from ...tasks.reports import update_reports

    lake, settings = Lake(args.lake), load_settings(args.config)
    manifest = upkeep.rollback(lake, args.version)
    if manifest is None:
        say(f"The current version already has the tables of version {args.version}.")
        return 0
    say(f"Published version {manifest.version}, with the tables of version {args.version}.")
    say("The next refresh follows the inbox and the settings again, so undo the change there too.")
    with writing(lake):
        update_reports(lake, settings.report)
    return 0


def relink(args: Namespace) -> int:
    from ...data_lake import upkeep
    from ...data_lake.lake import Lake

    lake = Lake(args.lake)
    say(f"The DuckDB files of {len(upkeep.relink(lake))} versions now point at {lake.root}.")
    return 0


def gc(args: Namespace) -> int:
    from ...data_lake.lake import Lake
    from ...data_lake.publish import writing
    from ...data_lake.upkeep import find_garbage, remove_garbage

    lake = Lake(args.lake)
    lake.require_version()
    with writing(lake):
        garbage = find_garbage(lake, args.keep, args.pin)
        if not garbage.files:
            print("Nothing to remove.")
            return 0
        folders = Counter(path.parent.relative_to(lake.root).as_posix() for path in garbage.files)
        print_rows(("folder", "files"), sorted(folders.items()))
        versions = ", ".join(str(version) for version in garbage.versions) or "none"
        print(f"\nTo remove: {len(garbage.files):,} files, {garbage.size / 1e6:,.1f} MB. Versions lost: {versions}.")
        if args.yes:
            remove_garbage(lake, garbage)
    say("Removed." if args.yes else "Nothing was removed; add --yes to go ahead.")
    return 0
