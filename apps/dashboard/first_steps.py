"""The checklist that leads a new installation to its first act."""

from django.utils.translation import gettext as _

from apps.billing.models import Act
from apps.boilerhouses.models import HeatingSeason, WeatherDay
from apps.contracts.models import Contract, Point, Price
from apps.core.models import Supplier
from apps.meters.models import Reading


def first_steps() -> list[tuple[str, str, bool]]:
    """Each step's route and text, and whether it is done."""
    signed = Contract.objects.exclude(status=Contract.Status.DRAFT)
    return [
        ("supplier", _("Enter the supplier's details"), Supplier.objects.exists()),
        ("source-list", _("Add a source and its heating season"), HeatingSeason.objects.exists()),
        ("weatherday-list", _("Enter or import the weather"), WeatherDay.objects.exists()),
        ("tariff-list", _("Add a tariff and its price"), Price.objects.exists()),
        ("subscriber-list", _("Add subscribers and their contracts"), Contract.objects.exists()),
        ("point-list", _("Add supply points"), Point.objects.exists()),
        ("contract-list", _("Sign the draft contracts"), signed.exists()),
        ("meter-list", _("Add meters and their opening readings"), Reading.objects.exists()),
        ("month-list", _("Close the first month"), Act.objects.exists()),
    ]
