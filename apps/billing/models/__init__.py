from apps.billing.models.acts import Act, ActLine, ClosedMonth, Correction, OutputSharing, SharingDecision
from apps.billing.models.debt import DebtStep
from apps.billing.models.finding import Finding
from apps.billing.models.money import Entry, Invoice, Payment

__all__ = [
    "Act", "ActLine", "ClosedMonth", "Correction", "DebtStep", "Entry", "Finding", "Invoice", "OutputSharing",
    "Payment", "SharingDecision",
]  # fmt: skip
