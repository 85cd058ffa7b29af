"""`python -m railuse`."""

from railuse.cli import main

main()
