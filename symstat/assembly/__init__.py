"""A frame lowered to elements, loadings and the map of its freedoms."""
