"""Derivations as data: the steps that a report typesets."""
