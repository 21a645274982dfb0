"""`python -m coverpack`."""

import sys

from coverpack._cli import main

if __name__ == "__main__":
    sys.exit(main())
