"""Where a concrete function is positive, and how it ends."""
