from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Contract, Papered
from apps.core.display import MoneyField
from apps.core.models.base import decimals, plausible_day


class DebtStep(Papered):
    """Clause 6.1. A person takes each step; none follows by itself."""

    class Kind(models.TextChoices):
        WARNING = "warning", _("Warning")
        RESTRICTION_NOTICE = "restriction-notice", _("Notice of a restriction")
        RESTRICTION = "restriction", _("Restriction")
        CUT_OFF_NOTICE = "cut-off-notice", _("Notice of a cut-off")
        CUT_OFF = "cut-off", _("Cut-off")
        RESUMPTION = "resumption", _("Resumption")
        WITHDRAWAL = "withdrawal", _("Warning withdrawn")
        AGREEMENT = "agreement", _("Agreement to pay by a schedule")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="debt_steps", verbose_name=_("contract"))
    kind = models.CharField(_("step"), max_length=20, choices=Kind)
    date = models.DateField(_("date"), default=timezone.localdate, editable=False)
    # The day that the step names: to pay by, of the restriction or the cut-off, or of the last instalment.
    planned_on = models.DateField(_("named day"), null=True, blank=True, validators=[plausible_day])
    percent = models.DecimalField(_("load shut off, %"), null=True, blank=True, **decimals(4, 2, 1, 99))
    debt = MoneyField(_("overdue"), editable=False)
    remark = models.TextField(_("remarks"), max_length=5000, blank=True)

    class Meta:
        verbose_name = _("debt step")
        verbose_name_plural = _("debt steps")
        ordering = ["-pk"]
