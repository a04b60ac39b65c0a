"""What each symbol means, and what a list of givens assumes."""
