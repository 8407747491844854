"""Checks of an installation that change nothing. Each yields what it finds wrong."""
