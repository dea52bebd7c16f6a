"""A fleet's event loop is built from these parts. They know no distributions and no money.

They keep to the subset of Python that `common/compilable.py` describes, so the same source is also compiled to C.
"""
