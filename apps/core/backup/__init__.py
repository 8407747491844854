"""One archive of the records, the stored files and the keys. docs/formats.md describes it."""
