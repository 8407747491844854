"""Pure calculators and norm tables: no models, no queries, no clock."""
