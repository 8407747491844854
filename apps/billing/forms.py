from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.billing.findings import record_finding
from apps.billing.models import DebtStep, Entry, Finding
from apps.billing.money.debt_steps import NAME_A_DAY
from apps.billing.money.ledger import BY_HAND
from apps.billing.payments.posting import record_payment
from apps.contracts.models import Contract
from apps.core.crud.forms import KindedForm, RecordForm
from apps.core.forms import DayField, LookupSelect, NumberField, form_field
from apps.core.models import User
from apps.core.models.base import past_day


class ReasonForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=400, widget=forms.Textarea({"rows": 3}))


class UntilForm(forms.Form):
    until = DayField(label=_("Counted through"), initial=timezone.localdate, validators=[past_day])


class PeriodForm(forms.Form):
    first_day = DayField(label=_("First day"), initial=lambda: timezone.localdate().replace(month=1, day=1))
    last_day = DayField(label=_("Last day"), initial=timezone.localdate, validators=[past_day])


class FindingForm(KindedForm):
    by_kind = {
        Finding.Kind.BARE_PIPE: [
            "outer_diameter_mm", "length_m", "water_c", "air_c?", "wind_m_s", "terrain", "wind_angle_deg?",
            "emissivity?", "flow_t_h?", "hours?",
        ],
        Finding.Kind.LEAK: ["leak_m3_h", "water_c", "cold_water_c", "hours?"],
        Finding.Kind.UNACCOUNTED: ["gcal"],
        Finding.Kind.BREACH: ["gcal"],
        Finding.Kind.INTERRUPTION: ["hours?", "gcal?"],
        Finding.Kind.POOR_QUALITY: ["percent", "gcal?"],
        Finding.Kind.AGREED: ["gcal"],
    }  # fmt: skip
    gcal_hints = {
        Finding.Kind.INTERRUPTION.value: _("What those whole days were billed at. If empty, by load."),
        Finding.Kind.POOR_QUALITY.value: _("The use of those days. If empty, from the archive, else by load."),
        Finding.Kind.AGREED.value: _("Below zero to bill less."),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.kind in self.gcal_hints:
            self.fields["gcal"].help_text = self.gcal_hints[self.kind]

    def write(self, user: User) -> None:
        record_finding(self.instance, user)


class PaymentForm(RecordForm):
    def write(self, user: User) -> None:
        record_payment(self.instance, user)


class MatchForm(forms.Form):
    contract = forms.ModelChoiceField(Contract.objects.all(), label=_("Contract"), widget=LookupSelect)
    amount = NumberField(
        label=_("Sum"), max_digits=15, decimal_places=2, help_text=_("Less than all, to split it among contracts.")
    )
    # A form that is sent twice must not match a second part.
    seen_unmatched = NumberField(widget=forms.HiddenInput, required=False)


class EntryForm(forms.ModelForm[Entry]):
    with_vat = forms.BooleanField(label=_("Add VAT to the costs"), required=False)

    class Meta:
        model = Entry
        fields = ["kind", "date", "amount", "due_on", "remark"]
        help_texts = {"amount": _("An opening balance in the subscriber's favour is below zero.")}
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        kind: Any = self.fields["kind"]
        kind.choices = [(each, each.label) for each in BY_HAND]


class StepForm(forms.ModelForm[DebtStep]):
    day_labels = {
        DebtStep.Kind.WARNING.value: _("Pay by"),
        DebtStep.Kind.RESTRICTION_NOTICE.value: _("Day of the restriction"),
        DebtStep.Kind.CUT_OFF_NOTICE.value: _("Day of the cut-off"),
        DebtStep.Kind.AGREEMENT.value: _("Day of the last instalment"),
    }

    class Meta:
        model = DebtStep
        fields = ["planned_on", "percent", "remark"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.kind in NAME_A_DAY:
            self.fields["planned_on"].label = self.day_labels[self.instance.kind]
        else:
            self.instance.planned_on = None
            del self.fields["planned_on"]
        if self.instance.kind != DebtStep.Kind.RESTRICTION_NOTICE:
            del self.fields["percent"]
