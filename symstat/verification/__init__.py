"""Read the LaTeX of a book, and judge it against what the engine derives."""
