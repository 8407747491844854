from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Change(models.Model):
    """Who changed what. The database refuses to alter these rows."""

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")
        DOWNLOADED = "downloaded", _("Downloaded")

    at = models.DateTimeField(_("time"), default=timezone.now)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, verbose_name=_("user"))
    origin = models.CharField(_("file"), max_length=255, blank=True)
    model = models.CharField(max_length=100)
    record_id = models.BigIntegerField()
    record = models.CharField(_("record"), max_length=300)
    action = models.CharField(_("action"), max_length=10, choices=Action)
    # Field name to [old, new].
    fields = models.JSONField(default=dict)

    class Meta:
        verbose_name = _("change")
        verbose_name_plural = _("change history")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["model", "record_id"])]

    def __str__(self) -> str:
        return self.record
