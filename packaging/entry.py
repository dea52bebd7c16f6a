"""Where the bundle starts."""

import multiprocessing
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()  # workbooks are read by a second copy of this program
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the windowed program on Windows has no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

    if sys.platform == "win32" and sys.argv[1:2] == ["--add-to-menu"]:
        import windows_menu

        windows_menu.main(sys.argv[2:])
        sys.exit()

    from phmstudio.cli.main import main

    sys.exit(main())
