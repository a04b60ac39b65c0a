"""From terms to textbook forms and lines of working."""
