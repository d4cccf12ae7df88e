"""The `meas` command."""

import signal
import sys

from meas import _native


def main() -> int:
    """Runs the command line of this process, and gives the exit status."""
    # Python's own handler would act on Ctrl-C only once the command is done.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["meas", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
