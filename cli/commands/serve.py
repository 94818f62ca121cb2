"""karnama serve"""

import re
from argparse import ArgumentTypeError, Namespace

from ..arguments import Commands, add_command, add_config, add_inbox, add_lake


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "serve",
        run,
        "run the Prefect server, a worker and the schedules until Ctrl-C",
        "karnama serve --inbox inbox --lake lake",
        'PREFECT_API_URL=http://127.0.0.1:4200/api karnama serve --cron "30 6 * * 6"',
    )
    add_inbox(parser)
    add_lake(parser)
    add_config(parser)
    parser.add_argument("--cron", help='when to refresh, in Tehran time (default: "0 2 * * *")')
    parser.add_argument("--port", type=_port, default=4200, help="of the server and its UI (default: 4200)")
    parser.add_argument(
        "--host", default="127.0.0.1", help="any but a loopback address needs authentication (default: 127.0.0.1)"
    )
    parser.add_argument(
        "--name", type=_name, default="karnama", help="tells several lakes on one server apart (default: karnama)"
    )


def _port(given: str) -> int:
    if not given.isdecimal() or not 0 < int(given) < 65536:
        raise ArgumentTypeError("a port is a number from 1 to 65535")
    return int(given)


def _name(given: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9-]*", given) or given.startswith("prefect"):
        raise ArgumentTypeError("use small letters, digits and hyphens, and do not start with 'prefect'")
    return given


def run(args: Namespace) -> int:
    from ...common.settings import load_settings
    from ...data_lake.lake import Lake
    from ...tasks.inbox import require_inbox

    load_settings(args.config)
    require_inbox(args.inbox)
    Lake(args.lake).current_version()

    from ...flows.deployments import Site
    from ..serving import serve

    serve(
        Site(name=args.name, inbox=args.inbox, lake=args.lake, config=args.config, cron=args.cron), args.host, args.port
    )
    return 0
