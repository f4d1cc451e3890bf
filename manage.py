#!/usr/bin/env python
"""The `cdmportal` command, for use from a checkout."""

import sys

from cdmportal.cli import main

if __name__ == "__main__":
    sys.exit(main())
