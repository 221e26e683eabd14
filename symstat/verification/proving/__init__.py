"""Whether two expressions, or two sets of roots, are the same over a domain."""
