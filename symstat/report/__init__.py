"""Typeset steps as LaTeX, PDF, HTML or terminal text, and draw their figures."""
