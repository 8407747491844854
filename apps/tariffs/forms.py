from django import forms
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Tariff
from apps.core.forms import DayField, LookupSelect, NumberField
from apps.tariffs.models import Case


class ReturnForm(forms.Form):
    decision = forms.CharField(label=_("The regulator's decision"), max_length=300, help_text=_("Its number and date."))


class ApprovalForm(ReturnForm):
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label=_("Tariff"), widget=LookupSelect)
    starts_on = DayField(label=_("In force from"))
    price = NumberField(
        label=_("Approved price of a Gcal, without VAT"), min_value=1, max_value=10**7, decimal_places=2
    )


class LinkForm(forms.Form):
    label = forms.CharField(label=_("For whom"), max_length=200)
    days = forms.IntegerField(label=_("Days that it works"), initial=30, min_value=1, max_value=365)


class ComparisonForm(forms.Form):
    earlier = forms.ModelChoiceField(
        Case.objects.exclude(state=Case.State.DRAFT), label=_("Earlier"), widget=LookupSelect
    )
    later = forms.ModelChoiceField(Case.objects.exclude(state=Case.State.DRAFT), label=_("Later"), widget=LookupSelect)
