"""What the words around a formula say of it. The phrases are data, in one file for each language."""
