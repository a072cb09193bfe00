"""From `Settings` to results. The pages, the report and the command all go through here."""
