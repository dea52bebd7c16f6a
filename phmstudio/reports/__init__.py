"""This package writes what the user hands over: the business case, the workbook, and every history."""
