"""This package shows what each kind of study found, as a sentence, a table and charts."""
