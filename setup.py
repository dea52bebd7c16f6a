"""Compiles the fleet's event loop, and ships the resources. With no C compiler, the loop runs interpreted."""

import os
import shutil
import sys
from importlib import import_module
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

sys.path.insert(0, "packaging")
generated = import_module("loop_compiler").write(Path(), "phmstudio.engine", Path("build", "loop"))
# Fused multiply-adds would round differently from the interpreted loop.
flags = [] if os.name == "nt" else ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]
if sys.platform == "linux":  # the loop is many small methods, of which GCC would inline too few
    flags += ["--param=max-inline-insns-auto=400", "--param=inline-unit-growth=200"]
(loop,) = cythonize(
    Extension("phmstudio.engine.loop.compiled", [generated.as_posix()], extra_compile_args=flags),
    quiet=True,
    include_path=[str(generated.parent)],
)
loop.optional = True


class WithResources(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            shipped = Path(self.build_lib, "phmstudio", "resources")
            shutil.copytree("resources", shipped, dirs_exist_ok=True)
            shutil.copytree("docs", shipped / "manual", ignore=shutil.ignore_patterns("scripts"), dirs_exist_ok=True)


setup(ext_modules=[loop], cmdclass={"build_py": WithResources})
