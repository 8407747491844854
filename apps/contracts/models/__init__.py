from apps.contracts.models.annexes import ContractText, ContractYear, OwnSection, VolumeRequest
from apps.contracts.models.contract import Contract, Point, Price, Tariff
from apps.contracts.models.events import Addendum, Disconnection, Readiness
from apps.contracts.models.letter import Letter
from apps.contracts.models.paper import Paper, Papered, Reply
from apps.contracts.models.subscriber import Contact, Membership, Subscriber

__all__ = [
    "Addendum", "Contact", "Contract", "ContractText", "ContractYear", "Disconnection", "Letter", "Membership",
    "OwnSection", "Paper", "Papered", "Point", "Price", "Readiness", "Reply", "Subscriber", "Tariff", "VolumeRequest",
]  # fmt: skip
