"""Text to a syntax tree that keeps places and the written form, and back."""
