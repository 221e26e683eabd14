"""Design charts: families of curves and contours, and the tables of a sweep."""
