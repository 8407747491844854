"""Rows that can be lost without harm. A backup leaves them out."""

from django.db import models
from django.utils import timezone


class SentForm(models.Model):
    key = models.CharField(max_length=64, unique=True)
    sent_at = models.DateTimeField(default=timezone.now, db_index=True)
    # Empty while the form is being carried out.
    led_to = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.key


class ReportPart(models.Model):
    """Part 0 of a prepared report holds its summary, and the others its rows."""

    report = models.CharField(max_length=100)
    number = models.PositiveIntegerField()
    content = models.TextField()
    rows = models.PositiveIntegerField()
    as_of = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["report", "number"], name="one_part_per_number")]

    def __str__(self) -> str:
        return f"{self.report}: {self.number}"
