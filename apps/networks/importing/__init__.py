"""Pipe tables."""
