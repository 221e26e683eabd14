"""EN 1993-1-1: imperfections, global analysis and resistance checks of a plane steel frame."""
