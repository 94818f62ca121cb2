"""Pieces of argument parsing that the commands share."""

import argparse
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import TypeAlias

from ..common.options import OPTIONS

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int], summary: str, *examples: str
) -> argparse.ArgumentParser:
    """Add a command whose `run` returns the exit status."""
    parser = commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="example:\n" + "\n".join(f"  {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today would break when an option is added
    )
    parser.set_defaults(run=run)
    return parser


def table_name(given: str) -> str:
    """An argument's type: a declared table, whose schema may be left out."""
    from ..data_lake.tables import declared_tables

    names = [name for name in declared_tables() if given.lower() in (name, name.split(".")[1])]
    if len(names) != 1:
        nearest = names or get_close_matches(given.lower(), declared_tables(), n=1, cutoff=0)
        raise argparse.ArgumentTypeError(f"there is no table '{given}'; did you mean {' or '.join(nearest)}?")
    return names[0]


def add_option(parser: argparse.ArgumentParser, name: str) -> None:
    """One of the refresh's options, which other commands share."""
    option, flag = OPTIONS[name], "--" + name.replace("_", "-")
    said = option.help[0].lower() + option.help[1:] + (f" (default: {option.default})" if option.default else "")
    if option.metavar is None:
        parser.add_argument(flag, action="store_true", help=said)
    else:
        kind = {"DIR": Path, "FILE": Path, "N": float}.get(option.metavar, str)
        parser.add_argument(flag, type=kind, default=option.default, metavar=option.metavar, help=said)


def add_lake(parser: argparse.ArgumentParser) -> None:
    add_option(parser, "lake")


def add_inbox(parser: argparse.ArgumentParser) -> None:
    add_option(parser, "inbox")


def add_version(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--version", type=int, metavar="N", help="a version of the lake (default: the current one)")


def add_config(parser: argparse.ArgumentParser) -> None:
    add_option(parser, "config")


def add_out(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="CSV", help="where to write; - is standard output")
