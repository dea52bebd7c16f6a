"""This package writes the business case, the workbook and the histories."""
