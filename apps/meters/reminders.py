from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

from django.db.models import F
from django.urls import reverse
from django.utils.translation import gettext

from apps.calculation.formats import format_date
from apps.contracts.models import Contact
from apps.contracts.reminders import addresses
from apps.core.reminders import Reminder, reminders
from apps.meters.readings import meters_due


@reminders
def missing_readings(today: date) -> Iterator[Reminder]:
    """When the window opens, on its last day, and once it has closed."""
    recipients, month = addresses(Contact.Duty.READINGS), today.replace(day=1)
    meters = meters_due(month).filter(has_reading=False, removed_on=None, point__contract__reading_day__lte=today.day)
    meters = meters.filter(admitted_on__day__lt=F("point__contract__reading_day")) | meters.filter(
        admitted_on__lt=month
    )
    for contract, own in groupby(
        meters.select_related("point__contract").order_by("point__contract", "serial"), lambda each: each.point.contract
    ):
        deadline = month.replace(day=contract.submit_by_day)
        stage = "open" if today < deadline else "last" if today == deadline else "late"
        texts = {
            "open": gettext("Please submit the readings of these meters by %(day)s: %(meters)s."),
            "last": gettext("Today, %(day)s, is the last day to submit the readings of these meters: %(meters)s."),
            "late": gettext("These meters had no reading by %(day)s: %(meters)s. Without one, the month is estimated."),
        }
        yield Reminder(
            f"readings-{contract.pk}-{month:%Y-%m}-{stage}",
            recipients[contract.subscriber_id],
            f"{contract}: {gettext('Meter readings')}",
            texts[stage] % {"day": format_date(deadline), "meters": ", ".join(map(str, own))},
            reverse("portal-home"),
        )


@reminders
def verifications(today: date) -> Iterator[Reminder]:
    recipients = addresses(Contact.Duty.READINGS, Contact.Duty.CONTRACT)
    meters = meters_due(today.replace(day=1)).filter(removed_on=None, verified_until__lte=today + timedelta(days=366))
    for meter in meters.select_related("point__contract"):
        contract, has_lapsed = meter.point.contract, meter.verified_until < today
        if (meter.verified_until - today).days > contract.verification_notice_days:
            continue
        text = gettext("The verification of meter %(meter)s runs out on %(day)s. Please have it verified before then.")
        if has_lapsed:
            text = gettext("The verification of meter %(meter)s ran out on %(day)s. Its readings are no longer billed.")
        yield Reminder(
            f"verification-{meter.pk}-{meter.verified_until}-{'lapsed' if has_lapsed else 'due'}",
            recipients[contract.subscriber_id],
            gettext("%(contract)s: verification of a meter") % {"contract": contract},
            text % {"meter": meter, "day": format_date(meter.verified_until)},
            reverse("portal-meter", args=[meter.pk]),
        )
