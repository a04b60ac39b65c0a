"""The kinds of given, and what each assumes."""
