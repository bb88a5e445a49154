"""`python -m grader` is the `parsegrade` command."""

from grader.cli import main

if __name__ == "__main__":
    main(prog_name="parsegrade")
