from tests.builders import project as built  # noqa: F401  (for tests/cautions/test_support.py)
