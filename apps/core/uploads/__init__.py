"""Importing in the browser: upload, preview, correct, confirm."""
