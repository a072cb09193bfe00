"""The talk as HTML: one claim and one picture per scene, in the app and as a file."""
