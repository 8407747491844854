"""Meter reports: reading them whatever the make, storing their rows, and summing them by day."""
