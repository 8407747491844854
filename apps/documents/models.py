import secrets

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


def new_code() -> str:
    return secrets.token_urlsafe(12)


class Document(models.Model):
    """An issued document. The database refuses to change or delete it."""

    kind = models.CharField(max_length=30)
    number = models.PositiveIntegerField(_("number"))
    # Printed on it. Whoever has it may confirm the document, but not read it.
    code = models.CharField(max_length=20, unique=True, default=new_code)
    issued_at = models.DateTimeField(_("issued"), default=timezone.now)
    # All that the PDF shows, as attached to it. docs/documents.md describes the format.
    content = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "number"], name="no_twin_numbers")]

    def __str__(self) -> str:
        return f"{self.kind}-{self.number}"


class SignedFile(models.Model):
    """A document's PDF, made once. Frozen too."""

    document = models.OneToOneField(Document, models.PROTECT, related_name="signed")
    file = models.FileField(max_length=200)
    detached = models.FileField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, db_index=True)
    signer = models.CharField(max_length=300)
    self_signed = models.BooleanField()
    signed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.file.name)
