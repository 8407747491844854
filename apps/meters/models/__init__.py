from apps.meters.models.archive import ArchiveImport, ArchiveRow, Attachment
from apps.meters.models.meter import EnergyUnit, Meter, Reading

__all__ = ["ArchiveImport", "ArchiveRow", "Attachment", "EnergyUnit", "Meter", "Reading"]
