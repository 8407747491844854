from apps.core.models.base import Record
from apps.core.models.change import Change
from apps.core.models.job import Job
from apps.core.models.mail import SentMail
from apps.core.models.rates import CalendarDay, KeyRate, VatRate, working_calendar
from apps.core.models.supplier import Installation, Party, Supplier
from apps.core.models.transient import ReportPart, SentForm
from apps.core.models.upload import SavedHeader, Upload
from apps.core.models.user import STAFF, AccessLink, Role, User

__all__ = [
    "STAFF",
    "AccessLink",
    "CalendarDay",
    "Change",
    "Installation",
    "Job",
    "KeyRate",
    "Party",
    "Record",
    "ReportPart",
    "Role",
    "SavedHeader",
    "SentForm",
    "SentMail",
    "Supplier",
    "Upload",
    "User",
    "VatRate",
    "working_calendar",
]
