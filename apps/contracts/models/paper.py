"""The documents that pass between the parties to a contract, and the answers to them."""

from typing import Any

from django.db import models
from django.db.models import Case, OuterRef, Q, Subquery, Value, When
from django.db.models.lookups import Exact
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from apps.contracts.models.contract import Contract
from apps.contracts.models.subscriber import Subscriber
from apps.core.display import MoneyField
from apps.core.models import Record, User
from apps.documents.models import Document


class Paper(models.Model):
    """Frozen, like its document."""

    class Kind(models.TextChoices):
        CONTRACT = "contract", _("Contract")
        ADDENDUM = "addendum", _("Addendum")
        READINESS = "readiness", _("Readiness act")
        DISCONNECTION = "disconnection", _("Disconnection act")
        LETTER = "letter", _("Letter")
        METER_ACT = "meter-act", _("Meter act")
        FINDING = "finding", _("Two-party act")
        ACT = "act", _("Act")
        INVOICE = "invoice", _("Invoice")
        PENALTY = "penalty", _("Penalty claim")
        RECONCILIATION = "reconciliation", _("Reconciliation act")
        NOTICE = "notice", _("Debt notice")

    class State(models.TextChoices):
        ISSUED = "issued", pgettext_lazy("document", "Issued")
        ACCEPTED = "accepted", _("Accepted")
        DISPUTED = "disputed", _("Disputed")
        UPHELD = "upheld", _("Objection declined")
        UNANSWERED = "unanswered", _("Not signed in time")
        CORRECTED = "corrected", _("Replaced")

    document = models.OneToOneField(Document, models.PROTECT)
    kind = models.CharField(_("document"), max_length=20, choices=Kind)
    number = models.PositiveIntegerField(_("number"))
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="papers", verbose_name=_("contract"))
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, verbose_name=_("subscriber"))
    issued_on = models.DateField(_("issued"), db_index=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("user"))
    month = models.DateField(_("month"), null=True)
    total = MoneyField(_("total"), null=True)
    reply_by = models.DateField(_("answer by"), null=True)
    basis = models.ForeignKey("self", models.PROTECT, null=True, related_name="followers")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")

    class Meta:
        verbose_name = _("document")
        verbose_name_plural = _("documents")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "id"])]

    def __str__(self) -> str:
        if self.kind == self.Kind.CONTRACT:
            return gettext("Text of the contract")
        return gettext("%(kind)s no. %(number)d") % {"kind": self.get_kind_display(), "number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("paper-detail", args=[self.pk])


class Reply(models.Model):
    """Frozen. The last one gives the document its state."""

    paper = models.ForeignKey(Paper, models.PROTECT, related_name="replies")
    state = models.CharField(max_length=10, choices=Paper.State)
    text = models.TextField(blank=True)
    their_balance = MoneyField(null=True)
    file = models.FileField(upload_to="replies/%Y-%m", blank=True)
    file_name = models.CharField(max_length=255, blank=True)
    user = models.ForeignKey(User, models.PROTECT)
    # Earlier than `at` for an answer that came on paper.
    received_on = models.DateField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.paper}: {self.get_state_display()}"


def paper_state(path: str = "") -> Any:
    """An annotation. `path` leads to the paper, as in `paper__`. Silence accepts an act, and nothing else."""
    last = Subquery(Reply.objects.filter(paper=OuterRef(f"{path}pk")).order_by("-pk").values("state")[:1])
    is_late, state = Q(**{f"{path}reply_by__lt": timezone.localdate()}), Paper.State
    return Case(
        When(Q(**{f"{path}replaced_by__isnull": False}), Value(state.CORRECTED.value)),
        *(When(Exact(last, each.value), Value(each.value)) for each in (state.ACCEPTED, state.DISPUTED, state.UPHELD)),
        When(is_late & Q(**{f"{path}kind": Paper.Kind.ACT}), Value(state.ACCEPTED.value)),
        When(is_late, Value(state.UNANSWERED.value)),
        default=Value(state.ISSUED.value),
    )


class Papered(Record):
    """A record that is issued as a document at once, and so never changes. Its page is the document's."""

    detail_route = "paper-detail"

    paper = models.OneToOneField(Paper, models.PROTECT, editable=False, verbose_name=_("document"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self.paper)

    def get_absolute_url(self) -> str:
        return reverse(self.detail_route, args=[self.paper_id])
