"""Rewrites `phmstudio/engine/loop` as one module in Cython's pure-Python mode, for `setup.py` to compile.

The loop's source is ordinary typed Python, so it runs and type-checks with no Cython at all. This adds what Cython
needs: C types for the annotations, numbers in place of named constants, and methods that run without the interpreter.
"""

import ast
import copy
import runpy
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "phmstudio" / "engine" / "loop"
MODULES = (
    "timers",
    "tape",
    "passes",
    "assets",
    "pools",
    "dues",
    "workshop",
    "events",
    "running",
    "readings",
    "sorties",
)
TYPES = {
    "int": "cython.longlong",
    "float": "cython.double",
    "bool": "cython.bint",
    "None": "cython.void",
    "Bits": "cython.ulonglong",
    "Reals": "cython.double[::1]",
    "Wholes": "cython.longlong[::1]",
    "KeyTable": "cython.ulonglong[::1]",
    "GivenReals": "cython.const[cython.double][::1]",
    "GivenWholes": "cython.const[cython.longlong][::1]",
    "GivenKeys": "cython.const[cython.ulonglong][::1]",
    "Any": "object",
}
LOCKS = {"with_python()": "cython.gil", "without_python()": "cython.nogil"}
HEADER = """\
# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False
# cython: initializedcheck=False, cdivision=True, auto_pickle=False
import cython
from cython.cimports.libc.math import ceil, exp, floor, log, sqrt
from cython.cimports.hints import prefetch
"""
HINTS = '''\
cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address) ((void) 0)
    #endif
    """
    void prefetch(const void *address) noexcept nogil
'''


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _c_type(annotation: ast.expr | None) -> ast.expr | None:
    return annotation and _expression(TYPES.get(name := ast.unparse(annotation), name))


class _Rewriter(ast.NodeTransformer):
    def __init__(self, constants: dict[str, float]) -> None:
        self._constants = constants

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self.visit_Constant(ast.Constant(self._constants[node.id])) if node.id in self._constants else node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, int) and node.value >= 2**31:
            return _expression(f"cython.cast(cython.ulonglong, {node.value})")
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if (text := ast.unparse(node)) in LOCKS:
            return _expression(LOCKS[text])
        self.generic_visit(node)
        if ast.unparse(node.func) == "prefetch":
            return _expression("prefetch(cython.address({}[{}]))".format(*map(ast.unparse, node.args)))
        if (name := ast.unparse(node.func)) in ("int", "float"):
            return _expression(f"cython.cast({TYPES[name]}, {ast.unparse(node.args[0])})")
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = _c_type(node.annotation) or node.annotation
        if node.value is None:
            return ast.parse(
                f"{ast.unparse(node.target)} = cython.declare({ast.unparse(node.annotation)}, visibility='public')"
            ).body[0]
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        called_from_python = "without_python()" in ast.unparse(node)
        node.body = [self.visit(statement) for statement in node.body]
        for argument in node.args.args:
            argument.annotation = _c_type(argument.annotation)
        if not called_from_python:
            node.returns = _c_type(node.returns)
            node.decorator_list = [
                _expression(f"cython.{word}") for word in ("cfunc", "inline", "nogil", "exceptval(check=False)")
            ]
        return node


def _flattened(leaf: ast.ClassDef, classes: dict[str, ast.ClassDef]) -> ast.ClassDef:
    """A final class with all that it inherits, so that the C compiler can inline its methods."""
    line = [leaf]
    while line[0].bases:
        line.insert(0, classes[ast.unparse(line[0].bases[0])])
    members: dict[str, ast.stmt] = {}
    for statement in (statement for one in line for statement in one.body):
        if isinstance(statement, ast.FunctionDef):
            members[statement.name] = statement
        elif isinstance(statement, ast.AnnAssign):
            members[ast.unparse(statement.target)] = statement
    flat = copy.copy(leaf)
    flat.bases, flat.body = [], copy.deepcopy(list(members.values()))
    flat.decorator_list = [_expression("cython.final"), _expression("cython.cclass")]
    return flat


def source() -> str:
    trees = [ast.parse((FOLDER / f"{name}.py").read_text(encoding="utf-8")) for name in MODULES]
    constants = {
        name: value
        for name, value in runpy.run_path(str(FOLDER / "codes.py")).items()
        if isinstance(value, int | float)
    }
    statements = [statement for tree in trees for statement in tree.body]
    constants |= {
        ast.unparse(one.targets[0]): ast.literal_eval(one.value) for one in statements if isinstance(one, ast.Assign)
    }
    classes = [one for one in statements if isinstance(one, ast.ClassDef)]
    by_name = {one.name: one for one in classes}
    bases = {ast.unparse(base) for one in classes for base in one.bases}
    leaves = [_flattened(one, by_name) for one in classes if one.name not in bases]
    return HEADER + "\n\n".join(ast.unparse(_Rewriter(constants).visit(one)) for one in leaves) + "\n"
