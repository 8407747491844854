from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.contracts.models.contract import Contract
from apps.contracts.models.paper import Paper
from apps.core.models import Record, working_calendar
from apps.core.models.base import past_day, plausible_day


class Letter(Record):
    """A written notice from either party. The contract gives several kinds a time limit."""

    class Kind(models.TextChoices):
        DETAILS = "details", _("Changed details")
        LEAVING = "leaving", _("Leaving the premises")
        NEW_METER = "new-meter", _("Request to admit a meter")
        SHUT_OFF = "shut-off", _("Request to seal a disconnection")
        ACCIDENT = "accident", _("Accident or leak")
        BILLING = "billing", _("Error in a bill, or poor supply")
        FORCE_MAJEURE = "force-majeure", _("Force majeure")
        CLAIM = "claim", _("Pre-trial claim")
        OUTAGE = "outage", _("Planned restriction or outage")
        ORDER = "order", _("Inspector's order")
        OTHER = "other", _("Other")

    DATED = (Kind.DETAILS, Kind.LEAVING, Kind.NEW_METER, Kind.SHUT_OFF, Kind.FORCE_MAJEURE, Kind.OUTAGE)
    # A claim counts only on paper, by post (clause 7.3).
    NOT_IN_PORTAL = (Kind.CLAIM, Kind.OUTAGE, Kind.ORDER)
    AWAITS_ANSWER = models.Q(answered_on=None) & (models.Q(from_subscriber=True) | models.Q(kind=Kind.CLAIM))

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="letters", verbose_name=_("contract"))
    kind = models.CharField(_("subject"), max_length=15, choices=Kind)
    from_subscriber = models.BooleanField(
        _("from the subscriber"), default=True, help_text=_("The supplier's own letter becomes a signed document.")
    )
    sent_on = models.DateField(_("received on"), default=timezone.localdate, validators=[past_day])
    event_on = models.DateField(_("day of the event"), null=True, blank=True, validators=[plausible_day])
    text = models.TextField(_("text"), max_length=5000)
    answer = models.TextField(_("answer"), max_length=5000, blank=True)
    answered_on = models.DateField(_("answered on"), null=True, editable=False)
    paper = models.OneToOneField(Paper, models.PROTECT, null=True, editable=False, verbose_name=_("document"))

    class Meta:
        verbose_name = _("letter")
        verbose_name_plural = _("letters")
        ordering = ["-sent_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {format_date(self.sent_on)}"

    @property
    def answer_by(self) -> date | None:
        expects_answer = self.from_subscriber or self.kind == self.Kind.CLAIM
        return self.sent_on + timedelta(days=self.contract.answer_days) if expects_answer else None

    def check_rules(self) -> None:
        if self.kind in self.DATED and not self.event_on:
            raise ValidationError({"event_on": gettext("This kind of letter needs the day of its event.")})

    def doubts(self) -> list[str]:
        found, terms = [], self.contract
        after_event: dict[str, int] = {
            self.Kind.DETAILS: terms.details_notice_days,
            self.Kind.FORCE_MAJEURE: terms.force_majeure_days,
            self.Kind.LEAVING: -terms.leaving_notice_days,
            self.Kind.OUTAGE: -terms.notice_days,
        }
        if self.event_on and self.kind in after_event:
            due_on = self.event_on + timedelta(days=after_event[self.kind])
            if self.sent_on > due_on:
                found.append(gettext("The notice is late: it was due by %(day)s.") % {"day": format_date(due_on)})
        if self.event_on and self.kind == self.Kind.NEW_METER:
            earliest = working_calendar().after(self.sent_on, terms.admission_working_days)
            if self.event_on < earliest:
                found.append(
                    gettext("By the contract, the meter is admitted on %(day)s or later.")
                    % {"day": format_date(earliest)}
                )
        if self.answer_by and (self.answered_on or timezone.localdate()) > self.answer_by:
            found.append(gettext("An answer was due by %(day)s.") % {"day": format_date(self.answer_by)})
        return found
