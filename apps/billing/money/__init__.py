"""Invoices, the ledger, penalties, reconciliation and debt."""
