from apps.core.models.base import Record
from apps.core.models.change import Change
from apps.core.models.job import Job
from apps.core.models.supplier import Installation, Supplier, VatRate
from apps.core.models.upload import SavedHeader, Upload
from apps.core.models.user import STAFF, AccessLink, Role, User

__all__ = [
    "STAFF",
    "AccessLink",
    "Change",
    "Installation",
    "Job",
    "Record",
    "Role",
    "SavedHeader",
    "Supplier",
    "Upload",
    "User",
    "VatRate",
]
