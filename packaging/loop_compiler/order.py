"""This module finds code whose result depends on the order of its parts, which C may work out in any order.

Functions and fields are known only by their names, so this errs on the side of refusing.
"""

import ast
from collections.abc import Iterator
from dataclasses import dataclass, field

from loop_compiler.program import Program

_ANY_ARRAY = "[]"


@dataclass
class _Effects:
    """These are the fields, and the arrays' entries, that some code may read and write."""

    reads: set[str] = field(default_factory=set)
    writes: set[str] = field(default_factory=set)

    def disturbs(self, other: "_Effects") -> bool:
        if self.writes and other.writes:
            return True
        written, read = ({one for one in places if one.endswith(_ANY_ARRAY)} for places in (self.writes, other.reads))
        may_be_one_array = written and read and _ANY_ARRAY in written | read
        return bool(self.writes & other.reads or may_be_one_array)


def _place(node: ast.Attribute | ast.Subscript) -> str:
    return node.attr if isinstance(node, ast.Attribute) else getattr(node.value, "attr", "") + _ANY_ARRAY


def _operands(node: ast.AST) -> Iterator[ast.AST]:
    """Return the parts of a node that C may work out in any order."""
    if isinstance(node, ast.BinOp | ast.Compare | ast.Call | ast.Subscript | ast.Slice):
        yield from ast.iter_child_nodes(node)
    elif isinstance(node, ast.Assign):
        yield node.value
        for target in node.targets:
            for one in getattr(target, "elts", [target]):
                yield from ast.iter_child_nodes(one)
    elif isinstance(node, ast.AugAssign):
        target = ast.parse(ast.unparse(node.target), mode="eval").body  # as it is read
        yield from (target, node.value)
        if isinstance(node.op, ast.Div | ast.FloorDiv | ast.Mod):  # these are written out, with the target twice
            yield target


class Order:
    def __init__(self, program: Program) -> None:
        functions = [function for one in program.definitions.values() for function in one.functions]
        self._of_function = {function.name: _Effects() for function in functions}
        is_growing = True
        while is_growing:
            is_growing = False
            for function in functions:
                known, found = self._of_function[function.name], self._effects(function)
                is_growing |= not (found.reads <= known.reads and found.writes <= known.writes)
                known.reads |= found.reads
                known.writes |= found.writes

    def _effects(self, code: ast.AST) -> _Effects:
        found = _Effects()
        for node in ast.walk(code):
            if isinstance(node, ast.Attribute | ast.Subscript):
                (found.writes if isinstance(node.ctx, ast.Store) else found.reads).add(_place(node))
            elif isinstance(node, ast.Call):
                called = self._of_function.get(getattr(node.func, "attr", getattr(node.func, "id", "")), _Effects())
                found.reads |= called.reads
                found.writes |= called.writes
        return found

    def matters_in(self, node: ast.AST) -> bool:
        effects = [self._effects(one) for one in _operands(node)]
        return any(one.disturbs(other) for one in effects for other in effects if one is not other)
