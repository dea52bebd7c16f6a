"""The bundle starts here."""

import os
import sys
from pathlib import Path

# Workbooks are read by a second copy of this program. `workbook_process` looks for this name, to start one.
WORKBOOK_READER_FLAG = "--read-workbook"

if __name__ == "__main__":
    if sys.argv[1:] == [WORKBOOK_READER_FLAG]:
        from phmstudio.files.tables.workbook_process import serve

        serve()

    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the windowed program on Windows has no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

    if sys.platform == "win32" and sys.argv[1:2] == ["--add-to-menu"]:
        import windows_menu

        windows_menu.main(sys.argv[2:])
        sys.exit()

    from phmstudio.cli.main import main

    sys.exit(main())
