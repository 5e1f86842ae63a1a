"""`python -m app.cli` is the `daybefore` command."""

from app.cli import main

main()
