"""The subcommands of `mvp-explorer`. Each has `add_arguments` and `execute`."""
