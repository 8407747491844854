from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class SentMail(models.Model):
    """A reminder that went out. Its key keeps it from going out again."""

    key = models.CharField(max_length=100, unique=True)
    sent_at = models.DateTimeField(_("time"), default=timezone.now)
    recipients = models.TextField(_("recipients"))
    subject = models.CharField(_("subject"), max_length=300)

    class Meta:
        verbose_name = _("sent reminder")
        verbose_name_plural = _("sent reminders")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject
