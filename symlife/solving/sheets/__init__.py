"""Problem files, and the sheets that are made from them."""
