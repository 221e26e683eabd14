"""Influence lines, axle trains and envelopes."""
