"""Bars that take only tension or only compression."""
