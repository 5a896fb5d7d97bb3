"""The `datalogo` command. It runs in this process, so the wheel holds the engine only once."""

import os
import signal
import sys
from typing import NoReturn

from datalogo import _native


def main() -> NoReturn:
    _start_as_a_binary_does()
    sys.exit(_native.main(sys.argv))


def _start_as_a_binary_does() -> None:
    # Python's handler only sets a flag, which nothing would look at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A file must not get the number of a closed standard stream, and with it what is printed.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)


if __name__ == "__main__":
    main()
