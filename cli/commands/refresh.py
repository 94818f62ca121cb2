"""karnama refresh"""

from argparse import Namespace

from ..arguments import Commands, add_command, add_config, add_inbox, add_lake


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "refresh",
        run,
        "read what is new in the inbox, check it, run the models and publish one version",
        "karnama refresh --inbox inbox --lake lake",
        "karnama refresh --models employment,nairu",
    )
    add_inbox(parser)
    add_lake(parser)
    add_config(parser)
    parser.add_argument(
        "--models", default="all", metavar="LIST", help="any of employment,nairu,cge,mobility; or none (default: all)"
    )
    parser.add_argument("--force", action="store_true", help="run every step, even the unchanged ones")


def run(args: Namespace) -> int:
    from ..refreshing import run_refresh

    return run_refresh(args.inbox, args.lake, args.config, args.models, args.force)
