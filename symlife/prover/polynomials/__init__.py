"""Normal forms and their algebra."""
