"""Find the marked formulas of a LaTeX file, a Markdown file or a notebook. TeX is never run."""
