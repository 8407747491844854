from apps.meters.models.archive import ArchiveImport, ArchiveRow, Attachment
from apps.meters.models.meter import EnergyUnit, Meter, MeterShare, Reading
from apps.meters.models.service import Fault, MeterAct, Seal

__all__ = [
    "ArchiveImport", "ArchiveRow", "Attachment", "EnergyUnit", "Fault", "Meter", "MeterAct", "MeterShare", "Reading",
    "Seal",
]  # fmt: skip
