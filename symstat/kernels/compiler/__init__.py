"""From formulas to straight-line programs."""
