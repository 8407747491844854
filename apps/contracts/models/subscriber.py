from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Party, Record, User


class Subscriber(Party):
    """A tax number may repeat: branches share their company's."""

    name = models.CharField(_("subscriber"), max_length=300)
    is_protected = models.BooleanField(
        _("socially protected"),
        default=False,
        help_text=_("A hospital, a school or the like. It is never restricted or cut off for debt through the portal."),
    )

    class Meta:
        verbose_name = _("subscriber")
        verbose_name_plural = _("subscribers")
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name"])]
        constraints = [models.UniqueConstraint(fields=["tax_id", "name"], name="one_subscriber_per_name")]


class Contact(Record):
    class Duty(models.TextChoices):
        HEAD = "head", _("Head")
        CONTRACT = "contract", _("The contract and payments")
        READINGS = "readings", _("Meter readings")

    personal_fields = ("name", "post", "phone", "email")

    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="contacts", verbose_name=_("subscriber"))
    name = models.CharField(_("full name"), max_length=150)
    post = models.CharField(_("post"), max_length=150, blank=True)
    duty = models.CharField(_("answers for"), max_length=10, choices=Duty, default=Duty.CONTRACT)
    phone = models.CharField(_("phone"), max_length=60, blank=True)
    email = models.EmailField(
        _("e-mail"), blank=True, help_text=_("Reminders about what the person answers for go here.")
    )

    class Meta:
        verbose_name = _("contact person")
        verbose_name_plural = _("contact persons")
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name", "id"])]

    def __str__(self) -> str:
        return self.name


class Membership(Record):
    """Lets a user act for a subscriber. One accountant may serve several."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("user"))
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="memberships", verbose_name=_("subscriber"))

    class Meta:
        verbose_name = _("portal access")
        verbose_name_plural = _("portal access")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "subscriber"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user}: {self.subscriber}"
