"""Functions of one variable: their roots, their smooth pieces and their signs."""
