"""`python -m pnslice` is the command."""

from ._command import main

main()
