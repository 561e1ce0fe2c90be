"""`python -m rtbci` is the `rtbci` command."""

import sys

from rtbci.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
