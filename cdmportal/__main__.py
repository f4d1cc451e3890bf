import sys

from cdmportal.cli import main

sys.exit(main())
