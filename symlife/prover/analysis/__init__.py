"""Inequalities between expectations, each reduced to inequalities that hold point by point."""
