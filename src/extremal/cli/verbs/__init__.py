"""One module to a verb, found by its name and imported only when it is chosen.

A verb's module has a docstring, whose first line is its entry in `extremal --help`, and

    def configure(parser: argparse.ArgumentParser) -> None   # calls add_shared_options
    def run(args: argparse.Namespace) -> int | None          # the exit code; None means 0

`run` lets `InputError` and `LimitReached` escape, and reports doubts by `warnings.warn`.
Modules whose names begin with an underscore are not verbs.
"""
