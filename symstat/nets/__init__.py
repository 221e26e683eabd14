"""Cable nets by the force density method."""
