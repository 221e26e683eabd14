"""The characteristic equation as a product of short factors."""
