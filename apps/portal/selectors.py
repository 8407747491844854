"""A subscriber's own rows. Every page of the portal starts from these."""

from django.db.models import F, QuerySet
from django.utils import timezone

from apps.billing.models import Act
from apps.calculation.months import add_months
from apps.contracts.models import Contract, Paper, Subscriber
from apps.core.models import User
from apps.meters.models import Meter, Reading
from apps.meters.readings import meters_due


def own_subscribers(user: User) -> QuerySet[Subscriber]:
    return Subscriber.objects.filter(memberships__user=user)


def own_contracts(user: User) -> QuerySet[Contract]:
    return Contract.objects.filter(subscriber__in=own_subscribers(user)).exclude(status=Contract.Status.DRAFT)


def own_meters(user: User) -> QuerySet[Meter]:
    this_month = timezone.localdate().replace(day=1)
    # A meter whose supply ended last month may still owe its final reading.
    meters = meters_due(this_month, ended_since=add_months(this_month, -1))
    return meters.filter(point__contract__subscriber__in=own_subscribers(user)).select_related("point__contract")


def own_readings(user: User) -> QuerySet[Reading]:
    """Earlier ones may be those of the building's previous occupant."""
    return Reading.objects.filter(
        meter__point__contract__in=own_contracts(user), date__gte=F("meter__point__contract__starts_on")
    )


def own_acts(user: User) -> QuerySet[Act]:
    return Act.objects.filter(subscriber__in=own_subscribers(user))


def own_papers(user: User) -> QuerySet[Paper]:
    return Paper.objects.filter(subscriber__in=own_subscribers(user)).select_related("contract")
