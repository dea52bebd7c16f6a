"""The fleet's event loop: plain typed Python, which `compile_loop.py` also turns into one C extension.

To stay compilable it uses only numbers, flat tables, methods and the functions of `math`: no lists, strings or
exceptions. Whatever needs NumPy is asked of a helper, through `Tape.ask`.
"""
