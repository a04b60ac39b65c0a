"""What each symbol means, and the basis that a list of givens sets up."""
