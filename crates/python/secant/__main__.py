"""The `secant` command, also as `python -m secant`."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with the words of `sys.argv`, and returns its exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
