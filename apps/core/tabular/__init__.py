"""One reader and one writer of tables for every kind of record. docs/formats.md describes what they accept."""
