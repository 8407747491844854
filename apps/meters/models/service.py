"""A meter's life: its acts, seals and faults."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.contracts.models import Papered
from apps.core.models import Record
from apps.core.models.base import past_day, plausible_day
from apps.meters.models.meter import Meter


class MeterAct(Papered):
    """Clauses 3.1.4 and 4.2.1."""

    class Kind(models.TextChoices):
        ADMISSION = "admission", _("Admission")
        CHECK = "check", _("Periodic check")

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="acts", verbose_name=_("meter"))
    kind = models.CharField(_("act"), max_length=10, choices=Kind, default=Kind.CHECK)
    date = models.DateField(_("date"), default=timezone.localdate, validators=[past_day])
    passed = models.BooleanField(
        _("fit for use"), default=True, help_text=_("A fit meter counts from this day. An unfit one is out from it.")
    )
    verified_until = models.DateField(
        _("verified until"), null=True, blank=True, validators=[plausible_day], help_text=_("After a new verification.")
    )
    seals = models.CharField(
        _("seals placed"), max_length=300, blank=True, help_text=_("Their numbers, parted by commas.")
    )
    remark = models.TextField(_("findings and orders"), max_length=5000, blank=True)

    class Meta:
        verbose_name = _("meter act")
        verbose_name_plural = _("meter acts")
        ordering = ["-date", "-pk"]
        indexes = [models.Index(fields=["date", "id"])]

    def check_rules(self) -> None:
        meter = self.meter
        if meter.point_id is None:
            raise ValidationError(
                {"meter": gettext("A source's meter has no subscriber to sign an act with. Edit the meter.")}
            )
        if self.date >= (meter.removed_on or date.max) or (
            self.kind == self.Kind.CHECK and self.date < meter.admitted_on
        ):
            raise ValidationError({"date": gettext("The meter was not in service on this day.")})
        if self.passed and (self.verified_until or meter.verified_until) < self.date:
            raise ValidationError(
                {"verified_until": gettext("A meter that is out of verification is not fit for use.")}
            )
        if not (self.passed or self.remark):
            raise ValidationError({"remark": gettext("Say what must be put right.")})


class Seal(Record):
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="seals", verbose_name=_("meter"))
    number = models.CharField(_("seal"), max_length=60)
    place = models.CharField(_("place"), max_length=200, blank=True)
    placed_on = models.DateField(_("placed on"), default=timezone.localdate, validators=[past_day])
    removed_on = models.DateField(_("removed or found broken on"), null=True, blank=True, validators=[past_day])
    is_broken = models.BooleanField(
        _("found broken"), default=False, help_text=_("The meter is then out of work until it is checked.")
    )

    class Meta:
        verbose_name = _("seal")
        verbose_name_plural = _("seals")
        ordering = ["-placed_on", "pk"]
        indexes = [models.Index(fields=["-placed_on", "id"])]

    def __str__(self) -> str:
        return self.number

    def check_rules(self) -> None:
        self.check_order("placed_on", "removed_on")
        if self.is_broken and not self.removed_on:
            raise ValidationError({"removed_on": gettext("Give the day on which it was found broken.")})


class Fault(Record):
    """Days on which a meter does not count for the bill."""

    class Cause(models.TextChoices):
        FAILURE = "failure", _("It stopped counting")
        AWAY = "away", _("Taken away for repair or verification")
        WRONG = "wrong", _("It counts wrongly, or failed a check")
        SEAL = "seal", _("A broken seal or tampering")
        UNVERIFIED = "unverified", _("Out of verification")

    class State(models.TextChoices):
        REPORTED = "reported", _("Reported, awaits a decision")
        CONFIRMED = "confirmed", _("Confirmed")
        DISMISSED = "dismissed", _("Not confirmed")

    # With any other cause the counter goes on, and what it adds is not believed.
    STANDS_STILL = (Cause.FAILURE, Cause.AWAY)

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="faults", verbose_name=_("meter"))
    cause = models.CharField(_("cause"), max_length=10, choices=Cause)
    starts_on = models.DateField(
        _("first day out"),
        validators=[past_day],
        help_text=_("By the meter's archive, else the day of its last report."),
    )
    ends_on = models.DateField(
        _("last day out"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("Empty while it lasts. A check that the meter passes ends it."),
    )
    reported_on = models.DateField(_("reported on"), null=True, blank=True, validators=[past_day])
    reported_late = models.BooleanField(
        _("treat as reported late"),
        default=False,
        help_text=_("The meter is then out since its last check, and those days go by load."),
    )
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.CONFIRMED)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    counted_from = models.DateField(_("billed as out from"), editable=False)

    class Meta:
        verbose_name = _("meter fault")
        verbose_name_plural = _("meter faults")
        ordering = ["-starts_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.meter}: {format_date(self.starts_on)}"

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
        if not self.meter.admitted_on <= self.starts_on < (self.meter.removed_on or date.max):
            raise ValidationError({"starts_on": gettext("The meter was not in service on this day.")})
        others = self.meter.faults.exclude(pk=self.pk).exclude(state=self.State.DISMISSED)
        other = others.filter(starts_on__lte=self.ends_on or date.max).exclude(ends_on__lt=self.starts_on).first()
        if other and self.state != self.State.DISMISSED:
            raise ValidationError({"starts_on": gettext("It overlaps %(other)s.") % {"other": other}})

    def doubts(self) -> list[str]:
        point = self.meter.point
        if not (point and self.reported_on) or self.reported_late:
            return []
        days, allowed = (self.reported_on - self.starts_on).days, point.contract.fault_report_days
        message = gettext("Days from the fault to its report: %(days)d. The contract allows %(allowed)d.")
        return [message % {"days": days, "allowed": allowed}] if days > allowed else []
