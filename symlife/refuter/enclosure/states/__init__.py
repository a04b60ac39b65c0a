"""Values in a concrete multi-state model: exact where its eigenvalues are rational, and else by Taylor steps."""
