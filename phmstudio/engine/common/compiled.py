"""What was compiled when the program was installed, if there was a C compiler."""

from importlib import import_module
from typing import Any

module: Any = None
passes: Any = None  # without them, NumPy does the same sums
try:
    module = import_module("phmstudio.engine.loop.compiled")
except ImportError:
    pass
else:
    passes = module.Passes()
    passes.tape = module.Tape()
