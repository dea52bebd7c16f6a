"""This package turns results into words, tables and charts. It has no Qt, so every outlet says the same thing."""
