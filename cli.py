"""The `tertile` command."""

import argparse
import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

# Installed or not, the app imports `engine` and `pages` from beside this file.
ROOT = Path(__file__).resolve().parent
sys.path.insert(0, str(ROOT))

from engine import InputError, __version__  # noqa: E402
from engine.study.database import DATA_DIR_VARIABLE, FILE_NAME, Database, data_folder  # noqa: E402
from engine.study.document import read_study  # noqa: E402
from engine.study.workshop import keys  # noqa: E402
from engine.study.workshop.hosting import (  # noqa: E402
    EVERY_INTERFACE,
    LOOPBACK,
    PUBLIC_URL_VARIABLE,
    WORKSHOP_VARIABLE,
    Hosting,
    checked_url,
    workshop_asked_for,
)

USUAL_PORTS = range(8501, 8601)


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if options.data_dir:
        os.environ[DATA_DIR_VARIABLE] = str(options.data_dir.expanduser().absolute())
    try:
        options.run(options)
    except InputError as error:
        print(f"tertile: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tertile", description="Priors for failure rates, from what engineers know.")
    parser.add_argument("--version", action="version", version=f"tertile {__version__}")
    parser.add_argument("--port", type=_port, help="the port to listen on (default: the first free one from 8501)")
    parser.add_argument("--data-dir", type=Path, help="the folder that holds the studies (default: your data folder)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the app in a browser")
    sharing = parser.add_argument_group("sharing (anyone without a private link then gets only What-if)")
    sharing.add_argument("--workshop", action="store_true", help="let the local network in, and print your link")
    sharing.add_argument("--host", help="the address to listen on (default: 127.0.0.1, or all with --workshop)")
    sharing.add_argument("--public-url", metavar="URL", help="the address that links start with, such as a proxy's")
    sharing.add_argument(
        "--new-key", action="store_true", help="replace the facilitator's link, if others have seen it"
    )
    parser.set_defaults(run=_serve)

    commands = parser.add_subparsers(title="commands (with none, the app starts)", metavar="COMMAND")
    report = commands.add_parser("report", help="write a study's HTML report")
    export = commands.add_parser("export", help="write a study's priors as JSON or as code")
    for command, run in ((report, _report), (export, _export)):
        command.add_argument(
            "study", type=Path, metavar="STUDY.json", help="a whole study, as the Export page saves it"
        )
        command.add_argument("-o", "--output", type=Path, help="the file to write (default: standard output)")
        command.add_argument("--letters", action="store_true", help="show experts as letters, not by name")
        command.set_defaults(run=run)
    export.add_argument("--format", choices=("json", "scipy", "pymc", "stan", "r"), default="json", type=str.lower)
    backup = commands.add_parser("backup", help="copy the store safely, even while Tertile runs")
    backup.add_argument("target", type=Path, nargs="?", metavar="FILE", help="a new file (default: a dated one, here)")
    backup.add_argument("--data-dir", type=Path, default=argparse.SUPPRESS, help="the folder that holds the studies")
    backup.set_defaults(run=_backup)
    return parser


def _report(options: argparse.Namespace) -> None:
    from engine.study.export.report import report_html

    _write(report_html(read_study(options.study), options.letters), options)


def _export(options: argparse.Namespace) -> None:
    from engine.study.export.formats import export_text

    _write(export_text(read_study(options.study), options.format, options.letters), options)


def _write(content: str, options: argparse.Namespace) -> None:
    if options.output is None:
        sys.stdout.buffer.write(content.encode())
        return
    if options.output.exists() and options.output.samefile(options.study):
        raise InputError(f"{options.output} is the study itself. Give another name, so that it is not overwritten.")
    try:
        options.output.write_bytes(content.encode())
    except OSError as error:
        raise InputError(f"{options.output} cannot be written: {error.strerror}.") from None


def _backup(options: argparse.Namespace) -> None:
    if not (data_folder() / FILE_NAME).exists():
        raise InputError(f"There is no store in {data_folder()}. Name its folder with --data-dir.")
    target = options.target or Path(time.strftime("tertile-%Y%m%d-%H%M%S.sqlite3"))
    Database(data_folder()).back_up(target)
    print(f"Copied the store to {target}")


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port; give a whole number from 1 to 65535")
    return int(text)


def hosting_for(options: argparse.Namespace) -> Hosting:
    """Where the options ask the server to listen, and how it is reached. The port is chosen later."""
    public_url = options.public_url or os.environ.get(PUBLIC_URL_VARIABLE)
    public_url = checked_url(public_url) if public_url else None
    return Hosting(
        host=(options.host or "").strip("[] ") or (EVERY_INTERFACE if options.workshop else LOOPBACK),
        workshop=options.workshop or workshop_asked_for(),
        public_url=public_url,
        base_path=urlsplit(public_url or "").path.strip("/"),
    )


def _serve(options: argparse.Namespace) -> None:
    hosting = hosting_for(options)
    database = Database(data_folder())
    host = hosting.host
    assert host is not None
    hosting = replace(hosting, port=_free_port(host, options.port))
    os.environ[WORKSHOP_VARIABLE] = str(int(hosting.workshop))
    os.environ[PUBLIC_URL_VARIABLE] = hosting.public_url or ""
    if options.new_key:
        keys.withdraw(database, keys.FACILITATOR)
    if not options.no_browser and sys.stdout.isatty():
        address = hosting.link(keys.issue(database, keys.FACILITATOR)) if hosting.needs_key else hosting.url
        here = {EVERY_INTERFACE: LOOPBACK, "::": "::1"}.get(host, host)
        threading.Thread(target=_open_when_ready, args=(here, hosting.port, address), daemon=True).start()

    from streamlit.web.cli import main as streamlit

    flags = {
        "server.address": hosting.host,
        "server.port": hosting.port,
        "server.baseUrlPath": hosting.base_path,
        "logger.hideWelcomeMessage": "true",
    }
    streamlit(
        ["run", str(ROOT / "app.py"), *(f"--{name}={value}" for name, value in flags.items())], prog_name="tertile"
    )


def _free_port(host: str, wanted: int | None) -> int:
    for port in USUAL_PORTS if wanted is None else (wanted,):
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, TypeError) as error:
            number = getattr(error, "errno", None) or 0
            if number not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(f"“{host}” is not an address of this computer. Give another with --host.") from None
            cause = os.strerror(number)
        else:
            return port
    raise InputError(f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port.")


def _open_when_ready(host: str, port: int, address: str) -> None:
    for _ in range(300):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(address)
            return


if __name__ == "__main__":
    sys.exit(main())
