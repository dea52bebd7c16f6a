"""`python -m phmstudio` is the `phmstudio` command."""

import sys

from phmstudio.cli.main import main

sys.exit(main())
