"""`python -m derand`."""

from derand.cli import main

if __name__ == "__main__":
    main()
