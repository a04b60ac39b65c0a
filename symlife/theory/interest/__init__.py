"""Interest and discounting."""
