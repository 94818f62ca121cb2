"""karnama refresh"""

from argparse import Namespace

from ...common.options import OPTIONS
from ..arguments import Commands, add_command, add_option


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "refresh",
        run,
        "read what is new in the inbox, check it, run the models and publish one version",
        "karnama refresh --inbox inbox --lake lake",
        "karnama refresh --models employment,nairu",
    )
    for name in OPTIONS:
        add_option(parser, name)


def run(args: Namespace) -> int:
    from ..refreshing import run_refresh

    return run_refresh(**{name: getattr(args, name) for name in OPTIONS})
