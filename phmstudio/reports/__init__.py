"""What the user hands over: the contents of the business case, the workbook, and every history."""
