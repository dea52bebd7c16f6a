"""This module refuses, with its file and line, any code whose meaning the translation would not keep."""

import ast
from collections import Counter
from collections.abc import Iterator

from loop_compiler.order import Order
from loop_compiler.program import MARKS_MODULE, Definition, Foreign, Program, local_names

MATH = ("ceil", "exp", "floor", "log", "sqrt")
_FOREIGN = {
    *(Foreign("math", name) for name in MATH),
    *(Foreign("builtins", name) for name in ("abs", "float", "int", "len", "max", "min", "range")),
    *(Foreign(MARKS_MODULE, name) for name in ("allocate", "prefetch", "with_python", "without_python")),
}
_STATEMENTS = (ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Expr, ast.Return, ast.Break, ast.Continue, ast.Pass)
_BLOCKS = (ast.If, ast.While, ast.For, ast.With)
_EXPRESSIONS = (ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.IfExp, ast.Compare, ast.Call, ast.Tuple, ast.Slice)
_LEAVES = (ast.Name, ast.Attribute, ast.Subscript, ast.Constant)
_UNORDERED = "C may work these out in either order; make the call that changes something in a statement of its own"


def check(program: Program) -> None:
    names = Counter(function.name for one in program.definitions.values() for function in one.functions)
    order = Order(program)
    for definition in program.definitions.values():
        _check_shape(definition)
        for function in definition.functions:
            if definition.mark == "record" and names[function.name] > 1:
                raise definition.module.refusal(function, "a record's method needs a name that nothing else has")
            bits = _bits_in(program, function)
            for node in _code_of(function):
                reason = (
                    _unknown_construct(node)
                    or _unknown_name(program, definition, function, node)
                    or _unfit_number(program, definition, function, node)
                    or _signed_use(node, bits)
                    or (_UNORDERED if order.matters_in(node) else None)
                )
                if reason:
                    raise definition.module.refusal(node, reason)


def body_of(node: ast.FunctionDef | ast.ClassDef) -> list[ast.stmt]:
    return node.body[1:] if ast.get_docstring(node) else node.body


def _check_shape(definition: Definition) -> None:
    node, refusal = definition.node, definition.module.refusal
    if len(node.decorator_list) > 1:
        raise refusal(node, "a marked definition can have no other decorator")
    if definition.mark == "record" and Foreign("__future__", "annotations") not in definition.module.bindings.get(
        "annotations", []
    ):
        raise refusal(node, "a record's module needs `from __future__ import annotations`")
    for member in body_of(node) if isinstance(node, ast.ClassDef) else []:
        is_field = definition.mark == "record" and isinstance(member, ast.AnnAssign) and member.value is None
        if not is_field and (not isinstance(member, ast.FunctionDef) or member.decorator_list):
            raise refusal(member, "a class can hold only plain methods and, in a record, fields with no default")
    for function in definition.functions:
        if function.name.startswith("__") and (definition.mark, function.name) != ("part", "__init__"):
            raise refusal(function, "C would never call this; the only special method is a part's constructor")
        given = function.args
        if given.defaults or given.vararg or given.kwarg or given.kwonlyargs or given.posonlyargs:
            raise refusal(function, "parameters must be plain, with no defaults")


def _code_of(function: ast.FunctionDef) -> Iterator[ast.AST]:
    """Return every statement and expression, except annotations."""
    waiting: list[ast.AST] = list(body_of(function))
    while waiting:
        if isinstance(node := waiting.pop(), ast.stmt | ast.expr | ast.keyword):
            yield node
        waiting += [one for one in ast.iter_child_nodes(node) if one is not getattr(node, "annotation", None)]


def _unknown_construct(node: ast.AST) -> str | None:
    if not isinstance(node, _STATEMENTS + _BLOCKS + _EXPRESSIONS + _LEAVES):
        return f"{type(node).__name__} has no translation"
    if isinstance(getattr(node, "op", None), ast.Pow):
        return "** has another type in C"
    if isinstance(node, ast.Constant) and not isinstance(node.value, int | float | None):
        return "the only constants are numbers, True, False and None"
    if isinstance(node, ast.Subscript):
        ends = [node.slice.lower, node.slice.upper] if isinstance(node.slice, ast.Slice) else [node.slice]
        if any(end is None or isinstance(end, ast.UnaryOp) for end in ends) or getattr(node.slice, "step", None):
            return "an index cannot count from the end, and a slice needs both ends and no step"
    return None


def _unknown_name(program: Program, definition: Definition, function: ast.FunctionDef, node: ast.AST) -> str | None:
    if not isinstance(node, ast.Name):
        return None
    if node.id in local_names(function):
        taken = node.id in program.definitions or (node.id in MATH and node.id in definition.module.bindings)
        return f"the variable {node.id} hides a function or a class" if taken else None
    meaning = program.meaning(definition.module, node.id)
    if isinstance(meaning, Foreign):
        is_known = meaning in _FOREIGN and meaning.name == node.id
    else:
        is_known = meaning is not None and (not isinstance(meaning, Definition) or meaning.node.name == node.id)
    return None if is_known else f"{node.id} is not a literal constant, a marked definition or a known function"


def _unfit_number(program: Program, definition: Definition, function: ast.FunctionDef, node: ast.AST) -> str | None:
    def constant(one: ast.AST | None) -> float:
        value: object = one.value if isinstance(one, ast.Constant) else None
        if isinstance(one, ast.Name) and one.id not in local_names(function):
            value = program.meaning(definition.module, one.id)
        return value if isinstance(value, int | float) else 0

    if isinstance(number := constant(node), int) and not -(2**63) < number < 2**64:
        return "a whole number must fit into 64 bits"
    if isinstance(node, ast.Subscript) and constant(node.slice) < 0:
        return "an index cannot count from the end"
    return None


def _bits_in(program: Program, function: ast.FunctionDef) -> set[str]:
    """Return the names of the variables, fields and functions that are unsigned."""
    typed: list[tuple[str, ast.expr | None]] = [(one.arg, one.annotation) for one in function.args.args]
    typed += [(ast.unparse(one.target), one.annotation) for one in ast.walk(function) if isinstance(one, ast.AnnAssign)]
    for one in program.definitions.values():
        typed += [*one.fields.items(), *((other.name, other.returns) for other in one.functions)]
    names = {name for name, kind in typed if getattr(kind, "id", None) in ("Bits", "GivenKeys")}
    for step in ast.walk(function):
        if isinstance(step, ast.Assign) and _is_bits(step.value, names):
            names |= {target.id for target in step.targets if isinstance(target, ast.Name)}
    return names


def _is_bits(node: ast.AST, names: set[str]) -> bool:
    if isinstance(node, ast.BinOp):
        return _is_bits(node.left, names) or _is_bits(node.right, names)
    if isinstance(node, ast.Subscript | ast.Call):
        return _is_bits(node.func if isinstance(node, ast.Call) else node.value, names)
    return getattr(node, "attr", getattr(node, "id", None)) in names


def _signed_use(node: ast.AST, bits: set[str]) -> str | None:
    """Beside an unsigned number, C takes a negative one for a huge one."""
    divides = isinstance(getattr(node, "op", None), ast.Mod | ast.FloorDiv)
    compares = isinstance(node, ast.Compare) or getattr(getattr(node, "func", None), "id", None) in ("min", "max")
    if (divides or compares) and any(_is_bits(one, bits) for one in ast.iter_child_nodes(node)):
        return "Bits have no sign in C, so they cannot be compared or divided"
    return None
