"""The `pnslice` command."""

import signal
import sys
from pathlib import Path
from typing import NoReturn

from . import _native

# With -I it finds nothing in the working directory, so it is told where this package is.
_RUN_AGAIN = "import sys; sys.path.insert(0, sys.argv.pop(1)); from pnslice._command import main; main()"


def launcher() -> tuple[str, list[str]]:
    """This interpreter, and the words with which it runs the command."""
    return sys.executable, ["-I", "-c", _RUN_AGAIN, str(Path(__file__).parent.parent)]


def main() -> NoReturn:
    """Runs the command line of this process."""
    # The command heeds Ctrl-C itself, and Python's handler would never get its turn.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["pnslice", *sys.argv[1:]], launcher()))
