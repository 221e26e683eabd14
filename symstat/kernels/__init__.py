"""Compiled evaluation of formulas over arrays, generated code, and sweeps."""
