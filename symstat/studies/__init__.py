"""Sweeps and design charts."""
