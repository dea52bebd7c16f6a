"""The two scripts that are run with whatever Python the machine has."""

import ast
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SLOW_TO_ANSWER = """
import os, signal, sys, time
signal.signal(signal.SIGINT, lambda *_: (time.sleep(0.6), sys.exit(7)))
os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))  # as the terminal does: to the launcher too
for _ in range(600):
    time.sleep(0.1)
"""


@pytest.mark.parametrize("script", ["launch.py", "packaging/build.py"])
def test_an_old_python_can_read_the_script_and_is_told_what_is_needed(monkeypatch, script):
    tree = ast.parse((ROOT / script).read_text("utf-8"), feature_version=(3, 6))
    monkeypatch.setattr(sys, "version_info", (3, 6, 8))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later") as caught:
        runpy.run_path(str(ROOT / script), run_name="__main__")
    # An annotation such as list[str] is worked out when its function is defined, and fails there.
    stopped_at = caught.traceback[-1].lineno + 1
    defined = [node.args for node in tree.body if isinstance(node, ast.FunctionDef) and node.lineno < stopped_at]
    assert not [node for one in defined for node in ast.walk(one) if isinstance(node, ast.Subscript | ast.BinOp)]


def test_ctrl_c_is_left_to_the_program_to_answer(tmp_path):
    (tmp_path / "phmstudio.py").write_text(SLOW_TO_ANSWER)
    script = f"import sys; sys.path.append({str(ROOT)!r}); import launch\n"
    script += "launch.install, launch.PYTHON = str, sys.executable; sys.exit(launch.main())"
    apart = {"creationflags": subprocess.CREATE_NO_WINDOW} if os.name == "nt" else {"start_new_session": True}
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, timeout=90, **apart).returncode == 7
