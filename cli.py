"""The `tertile` command."""

import argparse
import os
import socket
import sys
import threading
import time
import webbrowser
from pathlib import Path

# Installed or not, the app imports `engine` and `pages` from beside this file.
ROOT = Path(__file__).resolve().parent
sys.path.insert(0, str(ROOT))

from engine import InputError, __version__  # noqa: E402
from engine.study.database import DATA_DIR_VARIABLE, FILE_NAME, Database, data_folder  # noqa: E402
from engine.study.document import read_study  # noqa: E402

LOOPBACK = "127.0.0.1"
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


def _serve(options: argparse.Namespace) -> None:
    database = Database(data_folder())
    port = _free_port(LOOPBACK, options.port)
    address = f"http://{LOOPBACK}:{port}"
    print(
        f"Tertile {__version__} is at {address}\nStudies are kept in {database.path}\nStop it with Ctrl+C.", flush=True
    )
    if not options.no_browser and sys.stdout.isatty():
        threading.Thread(target=_open_when_ready, args=(LOOPBACK, port, address), daemon=True).start()

    from streamlit.web.cli import main as streamlit

    flags = {"server.address": LOOPBACK, "server.port": port, "logger.hideWelcomeMessage": "true"}
    streamlit(
        ["run", str(ROOT / "app.py"), *(f"--{name}={value}" for name, value in flags.items())], prog_name="tertile"
    )


def _free_port(host: str, wanted: int | None) -> int:
    for port in USUAL_PORTS if wanted is None else (wanted,):
        try:
            socket.create_server((host, port)).close()
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else str(error)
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
