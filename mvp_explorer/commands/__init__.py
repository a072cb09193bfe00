"""`mvp-explorer`. `cli.py` dispatches to modules that have `add_arguments` and `execute`."""
