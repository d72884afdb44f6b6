"""The `rel` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Runs the command in a process that is set up as the binary's is."""
    # Python's own handler would only note an interruption, for a time when the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    # A file must not take the number of a stream that is closed, and with it what is written there.
    for stream in range(3):
        try:
            os.fstat(stream)
        except OSError:
            os.open(os.devnull, os.O_RDWR)
    return _native.run(["rel", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
