"""Second-order theory in closed form, under axial forces that are known beforehand."""
