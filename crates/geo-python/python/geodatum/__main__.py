"""The `geodatum` command."""

import signal
import sys

from . import _core


def main() -> int:
    """Runs the command with this process's arguments, and returns its exit status."""
    # Python's own handler would only be heard once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(["geodatum", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
