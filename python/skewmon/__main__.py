"""The `skewmon` command, and `python -m skewmon`."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command line, and gives its exit code."""
    # Python's handler would only take note of Ctrl-C, for a time when Python code runs again.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
