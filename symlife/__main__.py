"""`python -m symlife`."""

from symlife.cli import main

if __name__ == "__main__":
    main()
