"""Files to statements with their context."""
