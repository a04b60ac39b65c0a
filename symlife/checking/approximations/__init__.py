"""Whether a formula written with ≈ is a standard approximation, by expanding both of its sides."""
