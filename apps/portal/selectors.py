"""A subscriber's own rows. Every page of the portal starts from these."""

from django.db.models import QuerySet
from django.utils import timezone

from apps.billing.models import Act
from apps.calculation.months import add_months
from apps.contracts.models import Subscriber
from apps.core.models import User
from apps.meters.models import Meter
from apps.meters.readings import meters_due


def own_subscribers(user: User) -> QuerySet[Subscriber]:
    return Subscriber.objects.filter(memberships__user=user)


def own_meters(user: User) -> QuerySet[Meter]:
    this_month = timezone.localdate().replace(day=1)
    # A meter whose supply ended last month may still owe its final reading.
    meters = meters_due(this_month, ended_since=add_months(this_month, -1))
    return meters.filter(point__contract__subscriber__in=own_subscribers(user)).select_related("point__contract")


def own_acts(user: User) -> QuerySet[Act]:
    return Act.objects.filter(subscriber__in=own_subscribers(user)).select_related("contract")
