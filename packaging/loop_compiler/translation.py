"""This module rewrites the marked code in Cython's pure-Python mode.

A part becomes an extension class, final unless another extends it. A record becomes a pointer to a struct, and its
methods become functions. Constants become numbers. All of it but the constructors runs without the interpreter's lock.
"""

import ast
from copy import deepcopy

from loop_compiler.declarations import c_type, declared_names, table_of
from loop_compiler.program import Definition, Program, local_names, own_field
from loop_compiler.refusals import MATH

# Without `cdivision`, % and // round as they do in Python.
_HEADER = """\
# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False
# cython: initializedcheck=False, cdivision=False, auto_pickle=False
import cython
from cython.cimports.libc.math import {}
from cython.cimports.records import {}
"""
_LOCKS = {"with_python()": "cython.gil", "without_python()": "cython.nogil"}
_CASTS = {"int": "int64", "float": "float64"}
_MEMORY = "_memory = cython.declare(list)\ndef __cinit__(self):\n    self._memory = []"


def _expression(template: str, *parts: ast.AST) -> ast.expr:
    return ast.parse(template.format(*(f"({ast.unparse(part)})" for part in parts)), mode="eval").body


def _decorators(*names: str) -> list[ast.expr]:
    return [_expression(f"cython.{name}") for name in names]


def _number(value: float) -> ast.expr:
    """A whole number has 64 bits even where C's `long` has 32."""
    if isinstance(value, bool | float):
        return _expression(repr(value))
    return _expression(f"cython.cast({'bits64' if value >= 2**63 else 'int64'}, {value})")


class _Body(ast.NodeTransformer):
    """This rewrites the statements of one function."""

    def __init__(self, program: Program, definition: Definition, function: ast.FunctionDef) -> None:
        self._program, self._definition, self._locals = program, definition, local_names(function)
        self._loops, self._local_tables = 0, dict[str, str | None]()
        for node in ast.walk(function):
            if isinstance(node, ast.Assign):
                targets, values = (getattr(side, "elts", [side]) for side in (node.targets[0], node.value))
                for target, value in zip(targets, values, strict=False):
                    self._local_tables[ast.unparse(target)] = self._record_in(value)

    def _record_in(self, node: ast.expr) -> str | None:
        """Return the record, if the expression is a table. Another object's field is known only by its name."""
        if isinstance(node, ast.Name):
            return self._local_tables.get(node.id)
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Slice):
            return self._record_in(node.value)
        if not isinstance(node, ast.Attribute):
            return None
        owners = [self._definition] if own_field(node) else self._program.definitions.values()
        records = {table_of(one.fields[node.attr]) for one in owners if node.attr in one.fields} - {None}
        if len(records) > 1:
            raise self._definition.module.refusal(node, f"tables of different records are called {node.attr}")
        return records.pop() if records else None

    def _meaning(self, node: ast.expr) -> object:
        is_global = isinstance(node, ast.Name) and node.id not in self._locals
        return self._program.meaning(self._definition.module, ast.unparse(node)) if is_global else None

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return _number(meaning) if isinstance(meaning := self._meaning(node), int | float) else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        members = self._meaning(node.value)
        return _number(members[node.attr]) if isinstance(members, dict) else self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, int | float):
            return _number(node.value)
        return _expression("cython.NULL") if node.value is None else node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        """Cython would otherwise take a variable that holds a comparison for a Python object."""
        return _expression("cython.cast(cython.bint, {})", self.generic_visit(node))

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        """Cython's own // is exact for a whole divisor, and lets it infer the type in `at = at // 2`."""
        by_whole = isinstance(node.right, ast.Constant) and isinstance(node.right.value, int)
        self.generic_visit(node)
        if isinstance(node.op, ast.FloorDiv) and not by_whole:
            return _expression("floor_divide({}, {})", node.left, node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        """Cython leaves a division in place to C, which drops or keeps the fraction by the target's type."""
        if not isinstance(node.op, ast.Div | ast.FloorDiv | ast.Mod):
            return self.generic_visit(node)
        value = ast.BinOp(deepcopy(node.target), node.op, node.value)
        return self.generic_visit(ast.Assign([node.target], value, lineno=node.lineno))

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        record = self._record_in(node.value)
        self.generic_visit(node)
        if record and isinstance(ends := node.slice, ast.Slice) and ends.lower and ends.upper:
            return _expression(record + "_slice({}, {}, {})", node.value, ends.lower, ends.upper)
        return _expression(record + "_row({}, {})", node.value, node.slice) if record else node

    def visit_For(self, node: ast.For) -> ast.AST | list[ast.stmt]:
        record = self._record_in(node.iter)
        self.generic_visit(node)
        if not record:
            return node
        self._loops += 1
        table, at = f"_table_{self._loops}", f"_at_{self._loops}"
        keep = ast.parse(f"{table} = {ast.unparse(node.iter)}").body
        node.body[:0] = ast.parse(f"{ast.unparse(node.target)} = {record}_row({table}, {at})").body
        node.target, node.iter = ast.Name(at), _expression(f"range({table}.length)")
        return [*keep, node]

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if (text := ast.unparse(node)) in _LOCKS:
            return _expression(_LOCKS[text])
        name = ast.unparse(node.func)
        of_table = name == "len" and self._record_in(node.args[0])
        self.generic_visit(node)
        if of_table:
            return _expression("{}.length", *node.args)
        if name == "allocate":
            return _expression(ast.unparse(node.args[0]) + "_allocate(self._memory, {})", node.args[1])
        if name == "prefetch" and isinstance(node.args[0], ast.Subscript):
            return _expression("prefetch(cython.address({}))", *node.args)
        if name in _CASTS:
            return _expression(f"cython.cast({_CASTS[name]}, {{}})", *node.args)
        if isinstance(method := node.func, ast.Attribute) and (record := self._program.record_methods.get(method.attr)):
            return ast.Call(ast.Name(f"{record}_{method.attr}"), [method.value, *node.args], [])
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.value = node.value and self.visit(node.value)
        if own_field(node.target) and node.value:
            return ast.Assign([node.target], node.value, lineno=node.lineno)
        node.annotation = _expression(c_type(self._program, self._definition.module, node.annotation))
        return node


def _function(program: Program, definition: Definition, source: ast.FunctionDef, inline: bool) -> ast.FunctionDef:
    function, body = deepcopy(source), _Body(program, definition, source)
    function.body = [function.body[0] if ast.get_docstring(source) else ast.Pass()] + [
        one for statement in function.body[bool(ast.get_docstring(source)) :] for one in _listed(body.visit(statement))
    ]
    for parameter in function.args.args:
        if parameter.annotation:
            parameter.annotation = _expression(c_type(program, definition.module, parameter.annotation))
    if definition.mark == "record":
        function.name = f"{definition.node.name}_{function.name}"
        function.args.args[0].annotation = ast.Name(definition.node.name)
    if source.name != "__init__" and "without_python()" not in ast.unparse(source):
        function.returns = _expression(c_type(program, definition.module, source.returns or ast.Constant(None)))
        function.decorator_list = _decorators(
            "cfunc", *(["inline"] if inline else []), "nogil", "exceptval(check=False)"
        )
    return function


def _listed(statements: ast.stmt | list[ast.stmt]) -> list[ast.stmt]:
    return statements if isinstance(statements, list) else [statements]


def _part(program: Program, definition: Definition, is_final: bool) -> ast.ClassDef:
    part = deepcopy(definition.node)
    assert isinstance(part, ast.ClassDef)
    fields = [
        f"{name} = cython.declare({c_type(program, definition.module, annotation)})"
        for name, annotation in definition.fields.items()
    ]
    part.body = ast.parse("\n".join(fields if part.bases else [*fields, _MEMORY])).body
    part.body += [_function(program, definition, one, is_final) for one in definition.functions]
    part.decorator_list = _decorators("final", "cclass") if is_final else _decorators("cclass")
    return part


def translate(program: Program) -> str:
    parts = program.marked("part")
    bases = {ast.unparse(base) for one in parts for base in getattr(one.node, "bases", ())}
    code: list[ast.stmt] = [
        _function(program, one, function, inline=True)
        for one in program.marked("record") + program.marked("routine")
        for function in one.functions
    ]
    for one in sorted(parts, key=lambda part: part.node.name not in bases):
        code.append(_part(program, one, is_final=one.node.name not in bases))
    header = _HEADER.format(", ".join(MATH), ", ".join(declared_names(program)))
    return header + "\n\n".join(map(ast.unparse, code)) + "\n"
