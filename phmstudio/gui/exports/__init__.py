"""Writing the business case, the workbook and the histories."""
