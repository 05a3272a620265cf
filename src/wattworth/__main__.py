"""`python -m wattworth` is the same as `wattworth`."""

from wattworth.cli.main import run

if __name__ == "__main__":
    run()
