"""The `cellform` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The program has its own ways with Ctrl-C, and Python's handler would not run until it had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program(["cellform", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
