"""Short forms: results as sequences of definitions, and the letters that they are written in."""
