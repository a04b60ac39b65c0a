"""Signs and inequalities."""
