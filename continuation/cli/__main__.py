"""`python -m continuation.cli` is the `henon` command."""

from continuation.cli import main

if __name__ == "__main__":
    main()
