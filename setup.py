"""Compiles the fleet's event loop, and ships the resources. With no C compiler, the loop runs interpreted."""

import os
import runpy
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

generated = Path("build", "loop", "compiled.py")
generated.parent.mkdir(parents=True, exist_ok=True)
rewriting = runpy.run_path("packaging/loop_compiler/__init__.py")
generated.write_text(rewriting["source"](), encoding="utf-8")
generated.with_name("hints.pxd").write_text(rewriting["HINTS"], encoding="utf-8")
# Fused multiply-adds would round differently from the interpreted loop.
flags = [] if os.name == "nt" else ["-O3", "-g0", "-fno-math-errno", "-ffp-contract=off"]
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
