from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.months import coming_season
from apps.calculation.notes import CalculationError
from apps.contracts.addenda import request_volumes, sign_addendum
from apps.contracts.models import Addendum, Contract, Disconnection
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.contracts.models.terms import TERM_FIELDS, TERM_GROUPS
from apps.contracts.protocols import record_disconnection, record_letter, record_readiness
from apps.contracts.volumes import propose_volumes
from apps.core.crud.forms import KindedForm, RecordForm
from apps.core.forms import form_field
from apps.core.models import User


class ContractForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.instance.pk:
            self.initial["status"] = Contract.Status.DRAFT
        # Addenda renew and terminate.
        offered = (
            {Contract.Status.DRAFT, Contract.Status.ACTIVE} if self.initial["status"] in ("draft", "active") else set()
        )
        status: Any = self.fields["status"]
        status.choices = [(each, each.label) for each in Contract.Status if each in {*offered, self.initial["status"]}]


class TermsForm(RecordForm):
    class Meta:
        model = Contract
        fields = TERM_FIELDS
        formfield_callback = form_field

    def groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in TERM_GROUPS.items()]


def offer_volumes(form: forms.BaseForm, contract: Contract | None, year: Any) -> None:
    """Start a new year's months from those agreed, else from the loads and the climate."""
    if form.is_bound or contract is None or not (str(year).isdecimal() and 1950 <= int(year) <= 2098):
        return
    initial: Any = form.initial
    if agreed := contract.years.filter(year=year).first():
        initial |= agreed.volumes
        return
    try:
        initial |= propose_volumes(contract, int(year))
        hint = gettext("Gcal, proposed from the loads, the climate and the losses of the subscriber's sections.")
    except CalculationError as error:
        hint = gettext("Gcal. They cannot be proposed: %(cause)s") % {"cause": error}
    form.fields[VOLUME_FIELDS[0]].help_text = hint


class ContractYearForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            return
        self.redraw_on("contract")
        self.redraw_on("year")
        if (contract := self.chosen("contract")) and not self.initial.get("year"):
            latest = contract.years.first()
            self.initial["year"] = latest.year + 1 if latest else max(contract.starts_on, timezone.localdate()).year
        offer_volumes(self, contract, self.initial.get("year"))


class AddendumForm(KindedForm):
    by_kind = {
        Addendum.Kind.LOAD: ["starts_on", "point", "heating_gcal_h", "hot_water_gcal_h"],
        Addendum.Kind.VOLUME: ["year", "ceiling?", *VOLUME_FIELDS],
        Addendum.Kind.PRICE: ["starts_on", "tariff"],
        Addendum.Kind.RENEWAL: ["ends_on"],
        Addendum.Kind.TERMINATION: ["ends_on"],
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.redraw_on("contract")
        contract = self.chosen("contract")
        if contract and "point" in self.fields:
            self.narrow("point", contract=contract)
        if "year" in self.fields:
            self.redraw_on("year")
            self.initial["year"] = self.initial.get("year") or timezone.localdate().year
            offer_volumes(self, contract, self.initial["year"])

    def write(self, user: User) -> None:
        sign_addendum(self.instance, user)


class VolumeRequestForm(RecordForm):
    def write(self, user: User) -> None:
        request_volumes(self.instance, user)


class ReadinessForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["year"] = self.initial.get("year") or coming_season(timezone.localdate())

    def write(self, user: User) -> None:
        record_readiness(self.instance, user)


class DisconnectionForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        cause: Any = self.fields["cause"]
        cause.choices = [
            each for each in cause.choices if each[0] != Disconnection.Cause.DEBT or each[0] == self.instance.cause
        ]

    def write(self, user: User) -> None:
        record_disconnection(self.instance, user, self.cleaned_data["seen_version"])


class LetterForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.disabled = bool(self.instance.pk) and name not in ("answer", "seen_version")

    def write(self, user: User) -> None:
        record_letter(self.instance, user, self.cleaned_data["seen_version"])


class TextForm(forms.Form):
    text = forms.CharField(
        label=_("Text"),
        max_length=200_000,
        widget=forms.Textarea({"rows": 30}),
        help_text=_("A line is a paragraph. A line that starts with # is a heading. Signed contracts keep their text."),
    )


class RequestAnswerForm(forms.Form):
    answer = forms.CharField(label=_("Answer"), max_length=2000, required=False, widget=forms.Textarea({"rows": 2}))
