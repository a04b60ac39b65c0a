"""Values in a concrete chain: exact where its eigenvalues are rational, and otherwise by Taylor steps."""
