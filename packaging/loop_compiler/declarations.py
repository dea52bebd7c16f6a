"""This module gives C types for annotations, and declares the records as C structs."""

import ast

from loop_compiler.program import Definition, Module, Program

_NUMBERS = {"int": "int64", "float": "float64", "Bits": "bits64"}
_OTHERS = {
    "bool": "cython.bint",  # Cython infers nothing about flags through a typedef
    "None": "cython.void",
    "FloatArray": "cython.double[::1]",
    "GivenFlags": "cython.const[cython.uchar][::1]",
    "GivenFloats": "cython.const[cython.double][::1]",
    "GivenIntegers": "cython.const[cython.longlong][::1]",
    "GivenKeys": "cython.const[cython.ulonglong][::1]",
}
_PRELUDE = '''\
ctypedef long long int64
ctypedef unsigned long long bits64
ctypedef double float64

ctypedef fused number:
    int64
    float64

cdef inline number floor_divide(number above, number below) noexcept nogil:
    if number is int64:
        return above // below
    else:  # Cython rounds the quotient before it takes the floor, so its 1 // 0.1 is 10 and Python's is 9
        return ((above - above % below) / below + 0.5) // 1

cdef extern from *:
    """
    #ifdef __GNUC__
    #define prefetch(address) for (size_t at = 0; at < sizeof(*(address)); at += 64) \\\\
        __builtin_prefetch((const char *) (address) + at)
    #else
    #define prefetch(address) ((void) 0)
    #endif
    """
    void prefetch(...) noexcept nogil
'''
_TABLE = """\
cdef struct {0}_fields
ctypedef {0}_fields* {0}
cdef struct {0}_table:
    {0} rows
    int64 length
"""
_OPERATIONS = """\
cdef inline {0} {0}_row({0}_table table, int64 at) noexcept nogil:
    return table.rows + at

cdef inline {0}_table {0}_slice({0}_table table, int64 start, int64 stop) noexcept nogil:
    start = max(start + table.length, 0) if start < 0 else start
    stop = stop + table.length if stop < 0 else min(stop, table.length)
    table.rows += start
    table.length = max(stop - start, 0)
    return table

cdef inline {0}_table {0}_allocate(list kept, int64 count):
    cdef bytearray memory = bytearray(count * sizeof({0}_fields))
    cdef {0}_table table
    kept.append(memory)
    table.rows = <{0}> <char*> memory
    table.length = count
    return table
"""


def table_of(annotation: ast.expr) -> str | None:
    """Return the record's name if the annotation is that of a table, and otherwise None."""
    is_list = isinstance(annotation, ast.Subscript) and ast.unparse(annotation.value) == "list"
    return ast.unparse(annotation.slice) if is_list and isinstance(annotation, ast.Subscript) else None


def c_type(program: Program, module: Module, annotation: ast.expr) -> str:
    """Return an annotation's C type. Any other stays a Python object, which Cython allows only under the lock."""
    if record := table_of(annotation):
        return f"{record}_table"
    name = ast.unparse(annotation)
    meaning = program.meaning(module, name.removesuffix(" | None"))
    if isinstance(meaning, Definition):
        if name.endswith(" | None") and meaning.mark != "record":
            raise module.refusal(annotation, "only a record may be None")
        return meaning.node.name
    if isinstance(meaning, dict) and not name.endswith(" | None"):
        return "int64"
    return _NUMBERS.get(name) or _OTHERS.get(name, "object")


def declared_names(program: Program) -> list[str]:
    suffixes = ("", "_table", "_row", "_slice", "_allocate")
    records = [one.node.name + suffix for one in program.marked("record") for suffix in suffixes]
    return [*_NUMBERS.values(), "floor_divide", "prefetch", *records]


def declarations(program: Program) -> str:
    records = program.marked("record")
    structs = [
        f"cdef struct {one.node.name}_fields:\n"
        + "".join(
            f"    {c_type(program, one.module, kind).removeprefix('cython.')} {name}\n"
            for name, kind in one.fields.items()
        )
        for one in records
    ]
    names = [one.node.name for one in records]
    return "\n".join([_PRELUDE, *map(_TABLE.format, names), *structs, *map(_OPERATIONS.format, names)])
