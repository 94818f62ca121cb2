"""karnama verify, rollback, forget, restore-inbox, relink and gc"""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from ..arguments import Commands, add_command, add_config, add_inbox, add_lake, add_version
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

    parser = add_command(
        commands,
        "forget",
        forget,
        "withdraw a survey year, a macro file or a matrix, as a new version",
        "karnama forget heis-1385",
        "karnama forget macro/old_prices.csv",
    )
    parser.add_argument("names", nargs="+", metavar="NAME", help="a step, a matrix, or a file as the inbox had it")
    add_lake(parser)
    add_inbox(parser)
    add_config(parser)

    parser = add_command(
        commands,
        "restore-inbox",
        restore_inbox,
        "write out the raw files that a version was made from",
        "karnama restore-inbox inbox-of-3 --version 3",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")
    add_lake(parser)
    add_version(parser)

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


def forget(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake.lake import Lake
    from ...data_lake.publish import writing
    from ...flows.forget import withdraw
    from ...tasks.reports import update_reports

    lake, settings = Lake(args.lake), load_settings(args.config)
    lake.require_version()
    with writing(lake):
        manifest = withdraw(lake, args.names, settings, args.inbox)
        say(f"Published version {manifest.version}, without {', '.join(args.names)}.")
        say("What rested on it is marked stale until the next refresh. Earlier versions keep it until `karnama gc`.")
        update_reports(lake, settings.report)
    return 0


def restore_inbox(args: Namespace) -> int:
    from ...data_lake import raw
    from ...data_lake.lake import Lake

    written, faults = raw.restore_inbox(Lake(args.lake), args.folder, args.version)
    for fault in faults:
        say(f"not restored: {fault}")
    say(f"Wrote {len(written)} files to {args.folder}. Survey records are confidential: guard them as you do the lake.")
    return 1 if faults else 0


def relink(args: Namespace) -> int:
    from ...data_lake import upkeep
    from ...data_lake.lake import Lake
    from ...data_lake.links import saved_by_analysts

    lake = Lake(args.lake)
    say(f"The DuckDB files of {len(upkeep.relink(lake))} versions now point at {lake.root}.")
    for note in saved_by_analysts(lake):
        say(note)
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
