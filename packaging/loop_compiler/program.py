"""This module finds the marked definitions, and what each name means in the module that uses it."""

import ast
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

MARKS_MODULE = "phmstudio.engine.common.compilable"
MARKS = ("part", "record", "routine")


class Refused(Exception):
    """The code would not mean the same in C."""


@dataclass(frozen=True)
class Foreign:
    """This name is from outside the translated code: a mark, a built-in, or a library's."""

    module: str
    name: str


class Module:
    def __init__(self, root: Path, name: str) -> None:
        self.name, self.path = name, root / f"{name.replace('.', '/')}.py"
        self.tree = ast.parse(self.path.read_text(encoding="utf-8"))
        self.bindings: dict[str, list[ast.stmt | Foreign]] = {}
        for statement in self.tree.body:
            if isinstance(statement, ast.ImportFrom):
                for alias in statement.names:
                    self._bind(alias.asname or alias.name, Foreign(statement.module or "", alias.name))
            elif isinstance(statement, ast.ClassDef | ast.FunctionDef):
                self._bind(statement.name, statement)
            else:
                for name in stored_names(statement):
                    self._bind(name, statement)
        for node in ast.walk(self.tree):
            if isinstance(node, ast.Global):  # so these are not constants
                for name in node.names:
                    self._bind(name, node)

    def _bind(self, name: str, meaning: ast.stmt | Foreign) -> None:
        self.bindings.setdefault(name, []).append(meaning)

    def refusal(self, node: ast.AST, reason: str) -> Refused:
        return Refused(f"{self.path}:{getattr(node, 'lineno', 1)}: {reason}")


@dataclass(frozen=True)
class Definition:
    module: Module
    mark: str
    node: ast.ClassDef | ast.FunctionDef

    @property
    def functions(self) -> list[ast.FunctionDef]:
        if isinstance(self.node, ast.FunctionDef):
            return [self.node]
        return [one for one in self.node.body if isinstance(one, ast.FunctionDef)]

    @cached_property
    def fields(self) -> dict[str, ast.expr]:
        """Return each field's annotation. A part's fields are those that its constructor sets."""
        if self.mark == "record":
            return {ast.unparse(one.target): one.annotation for one in self.node.body if isinstance(one, ast.AnnAssign)}
        found: dict[str, ast.expr] = {}
        for constructor in (one for one in self.functions if one.name == "__init__"):
            parameters = {one.arg: one.annotation for one in constructor.args.args}
            for statement in constructor.body:
                if isinstance(statement, ast.AnnAssign) and (name := own_field(statement.target)):
                    found[name] = statement.annotation
                elif isinstance(statement, ast.Assign) and (name := own_field(statement.targets[0])):
                    found[name] = found.get(name) or self._annotation_of(statement.value, parameters)
        return found

    def _annotation_of(self, value: ast.expr, parameters: dict[str, ast.expr | None]) -> ast.expr:
        if isinstance(value, ast.Name) and (annotation := parameters.get(value.id)):
            return annotation
        if isinstance(value, ast.Constant) and isinstance(value.value, int | float):
            return ast.Name(type(value.value).__name__)
        if isinstance(value, ast.Call) and ast.unparse(value.func) == "allocate":
            return ast.Subscript(ast.Name("list"), value.args[0])
        raise self.module.refusal(value, "this field needs an annotation")


def own_field(node: ast.expr) -> str | None:
    return node.attr if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self" else None


def stored_names(node: ast.AST) -> list[str]:
    return [one.id for one in ast.walk(node) if isinstance(one, ast.Name) and isinstance(one.ctx, ast.Store)]


def local_names(function: ast.FunctionDef) -> set[str]:
    return {one.arg for one in function.args.args} | set(stored_names(function))


# A number, an enumeration's members, a definition, a foreign name, or None for anything else.
Meaning = float | dict[str, int] | Definition | Foreign | None


class Program:
    def __init__(self, root: Path, package: str) -> None:
        self._root, self._modules = root, dict[str, Module]()
        self.definitions: dict[str, Definition] = {}
        for path in sorted((root / package.replace(".", "/")).rglob("*.py")):
            if f"from {MARKS_MODULE} import" in path.read_text(encoding="utf-8"):
                self._collect(self._module(".".join(path.relative_to(root).with_suffix("").parts)))

    def _module(self, name: str) -> Module:
        if name not in self._modules:
            self._modules[name] = Module(self._root, name)
        return self._modules[name]

    def _collect(self, module: Module) -> None:
        for node in module.tree.body:
            if isinstance(node, ast.ClassDef | ast.FunctionDef):
                for mark in {ast.unparse(one) for one in node.decorator_list} & set(MARKS):
                    if other := self.definitions.get(node.name):
                        raise module.refusal(node, f"{node.name} is also defined in {other.module.name}")
                    self.definitions[node.name] = Definition(module, mark, node)

    def marked(self, mark: str) -> list[Definition]:
        return [one for one in self.definitions.values() if one.mark == mark]

    @cached_property
    def record_methods(self) -> dict[str, str]:
        """Return the record that each method name belongs to."""
        return {function.name: one.node.name for one in self.marked("record") for function in one.functions}

    def meaning(self, module: Module, name: str) -> Meaning:
        """Return what a global name means in a module."""
        bindings = module.bindings.get(name, [Foreign("builtins", name)])
        if len(bindings) > 1:
            return None
        (bound,) = bindings
        if isinstance(bound, Foreign):
            is_ours = bound.module != MARKS_MODULE and (self._root / f"{bound.module.replace('.', '/')}.py").exists()
            return self.meaning(self._module(bound.module), bound.name) if is_ours else bound
        if (definition := self.definitions.get(name)) and definition.node is bound:
            return definition
        if isinstance(bound, ast.ClassDef) and list(map(ast.unparse, bound.bases)) == ["IntEnum"]:
            members = (one for one in bound.body if isinstance(one, ast.Assign))
            return {ast.unparse(one.targets[0]): ast.literal_eval(one.value) for one in members}
        if isinstance(bound, ast.Assign) and isinstance(bound.targets[0], ast.Name):
            try:
                value = ast.literal_eval(bound.value)
            except ValueError:
                return None
            return value if isinstance(value, int | float) else None
        return None
