"""A program as Python, C or a spreadsheet."""
