from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone


class Upload(models.Model):
    """A table on its way in: kept from the preview until it is confirmed."""

    kind = models.CharField(max_length=40)
    # The first of the files that were uploaded together.
    batch = models.ForeignKey("self", models.PROTECT, null=True, related_name="members")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to="uploads/%Y-%m")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT)
    created_at = models.DateTimeField(default=timezone.now)
    options = models.JSONField(default=dict)
    report = models.JSONField(default=dict)
    imported_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload-detail", args=[self.pk])


class SavedHeader(models.Model):
    """What a user said that a header means. An empty column means to ignore it."""

    kind = models.CharField(max_length=40)
    header = models.CharField(max_length=300)
    column = models.CharField(max_length=60, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "header"], name="one_meaning_per_header")]

    def __str__(self) -> str:
        return self.header
