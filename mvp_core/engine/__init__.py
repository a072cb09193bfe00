"""Plays a method through a log. The estimators, the pages and the command all do that here."""
