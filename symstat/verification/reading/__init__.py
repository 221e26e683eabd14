"""From a book's LaTeX or pasted text to a tree."""
