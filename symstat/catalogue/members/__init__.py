"""Entries on one member: its stiffness, its fixed-end forces and the products of its diagrams."""
