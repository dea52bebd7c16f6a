"""Refuses, with its file and line, any code whose meaning the translation would not keep."""

import ast
from collections import Counter
from collections.abc import Iterator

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


def check(program: Program) -> None:
    names = Counter(function.name for one in program.definitions.values() for function in one.functions)
    changers = _changers(program)
    for definition in program.definitions.values():
        _check_shape(definition)
        for function in definition.functions:
            if definition.mark == "record" and names[function.name] > 1:
                raise definition.module.refusal(function, "a record's method needs a name that nothing else has")
            for node in _code_of(function):
                reason = (
                    _unknown_construct(node)
                    or _unknown_name(program, definition, function, node)
                    or _unordered_calls(node, changers)
                )
                if reason:
                    raise definition.module.refusal(node, reason)


def body_of(node: ast.FunctionDef | ast.ClassDef) -> list[ast.stmt]:
    return node.body[1:] if ast.get_docstring(node) else node.body


def _check_shape(definition: Definition) -> None:
    node, refusal = definition.node, definition.module.refusal
    if len(node.decorator_list) > 1:
        raise refusal(node, "a marked definition can have no other decorator")
    for member in body_of(node) if isinstance(node, ast.ClassDef) else []:
        is_field = definition.mark == "record" and isinstance(member, ast.AnnAssign) and member.value is None
        if not is_field and (not isinstance(member, ast.FunctionDef) or member.decorator_list):
            raise refusal(member, "a class can hold only plain methods and, in a record, fields with no default")
    for function in definition.functions:
        given = function.args
        if given.defaults or given.vararg or given.kwarg or given.kwonlyargs or given.posonlyargs:
            raise refusal(function, "parameters must be plain, with no defaults")


def _code_of(function: ast.FunctionDef) -> Iterator[ast.AST]:
    """Every statement and expression, but for annotations."""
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


def _called(node: ast.AST) -> str | None:
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


def _changers(program: Program) -> set[str]:
    """The names of the functions that may change something."""
    functions = [function for one in program.definitions.values() for function in one.functions]

    def changes(node: ast.AST) -> bool:
        stores = isinstance(node, ast.Attribute | ast.Subscript) and isinstance(node.ctx, ast.Store)
        return stores or _called(node) in found

    found: set[str] = set()
    while more := {one.name for one in functions if any(map(changes, ast.walk(one)))} - found:
        found |= more
    return found


def _unordered_calls(node: ast.AST, changers: set[str]) -> str | None:
    """Python works from left to right, and C in any order."""
    if isinstance(node, ast.BinOp | ast.Compare | ast.Call):
        operands = ast.iter_child_nodes(node)
        if sum(any(_called(inner) in changers for inner in ast.walk(one)) for one in operands) > 1:
            return "C may make these calls in either order; make one of them first, in a statement of its own"
    return None
