"""Money that comes in: reading it from the bank, and finding its contract."""
