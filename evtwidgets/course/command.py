"""The `evtwidgets` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from evtwidgets import __version__
from evtwidgets.course.handout import copy_lessons, shipped_lessons
from evtwidgets.course.servers import serve_lessons, serve_workbench


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    if given[:1] == ["risk"]:
        from evtwidgets.course import risk_command  # the other commands start without pandas

        return risk_command.main(given[1:])
    split = given.index("--") if "--" in given else len(given)
    options, for_server = _parser().parse_args(given[:split]), given[split + 1 :]
    if options.what == "workbench":
        serve_workbench(for_server)
        return 0
    try:
        print(
            "\n".join(copy_lessons(options.folder, not options.without_solutions))
            or f"The lessons are in {options.folder}.",
            flush=True,
        )
    except OSError as error:
        print(
            f"Cannot write the lessons to {options.folder}: {error.strerror}. "
            "Choose another place with --folder.",
            file=sys.stderr,
        )
        return 1
    if not (options.copy_only or options.without_solutions):
        serve_lessons(options.folder, shipped_lessons()[0].name, for_server)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="evtwidgets",
        description="Copy the lessons to a folder and open them in JupyterLab. "
        "A lesson that is already there is never overwritten.",
        epilog="Options after -- go to the server, as in: evtwidgets -- --port=8890. For the "
        "VaR and ES of price files, with no browser, see: evtwidgets risk --help",
        allow_abbrev=False,
    )
    parser.add_argument(
        "what",
        nargs="?",
        choices=["lessons", "workbench"],
        default="lessons",
        help="'workbench' serves the workbench instead, without a notebook, to this computer only",
    )
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path("evtwidgets-lessons"),
        help="where the lessons go (default: %(default)s)",
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument(
        "--without-solutions",
        action="store_true",
        help="copy lessons to hand out, with no solutions or model answers, and start nothing",
    )
    return parser
