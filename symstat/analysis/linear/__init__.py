"""First-order statics: in fractions, in stages and in floating point."""
