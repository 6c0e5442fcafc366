"""The `extremal` command."""

from extremal.cli.dispatch import main

__all__ = ["main"]
