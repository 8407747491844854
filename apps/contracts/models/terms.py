"""A contract's days, rates and tolerances. The defaults are those of the Omsk contract and Russian rules 1034."""

from calendar import monthrange
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.display import MoneyField
from apps.core.models import Record
from apps.core.models.base import between, decimals, plausible_day

# Every month has these days.
DAY_OF_MONTH: list[Any] = [MinValueValidator(1), MaxValueValidator(28)]
DAYS: list[Any] = [MaxValueValidator(366)]
PERCENT = decimals(5, 2, 0, 100)

TERM_GROUPS = {
    _("Metering"): [
        "reading_day", "submit_by_day", "top_up", "counts_abnormal_time", "mean_days", "hot_water_mean_days",
        "fault_report_days", "admission_working_days", "verification_notice_days",
    ],
    _("Regime and volume"): [
        "supply_tolerance_percent", "return_tolerance_percent", "excess_factor", "excess_basis", "coolant_price",
        "ceiling_warning_percent", "request_by_month",
    ],
    _("Documents and payment"): [
        "objection_days", "vat_invoice_working_days", "collect_by_day", "pay_by_day", "claim_pay_days",
        "reconciliation_days",
    ],
    _("Penalties"): [
        "penalty_scheme", "rate_cap_percent", "rate_cap_from", "rate_cap_until", "daily_penalty_percent",
        "most_key_rates", "most_penalty_percent",
    ],
    _("Debt and notices"): [
        "debt_periods", "notice_days", "cut_off_days", "answer_days", "details_notice_days", "leaving_notice_days",
        "force_majeure_days",
    ],
}  # fmt: skip
TERM_FIELDS = [name for names in TERM_GROUPS.values() for name in names]


class PenaltyScheme(models.TextChoices):
    CONTRACT = "contract-1/300", _("1/300 of the key rate")
    GENERAL = "general", _("General: 1/130")
    ASSOCIATION = "housing-association", _("Housing association: none, 1/300, then 1/130")
    COMPANY = "management-company", _("Management company: 1/300, 1/170, then 1/130")
    DAILY = "daily-rate", _("The contract's own daily rate")


class ExcessBasis(models.TextChoices):
    YEAR = "year", _("The year's volume")
    MONTH = "month", _("Each month's volume")


class Terms(Record):
    reading_day = models.PositiveSmallIntegerField(
        _("day of the month for readings"), default=21, validators=DAY_OF_MONTH
    )
    submit_by_day = models.PositiveSmallIntegerField(
        _("last day to submit readings"), default=23, validators=DAY_OF_MONTH
    )
    top_up = models.BooleanField(
        _("top up to the month's end"),
        default=False,
        help_text=_("The days after the reading are estimated, and settled next month."),
    )
    counts_abnormal_time = models.BooleanField(_("bill abnormal hours from the archive"), default=True)
    mean_days = models.PositiveSmallIntegerField(_("days out that are billed by the mean"), default=15, validators=DAYS)
    hot_water_mean_days = models.PositiveSmallIntegerField(
        _("days out that hot water is billed by its last use"), default=30, validators=DAYS
    )
    fault_report_days = models.PositiveSmallIntegerField(
        _("days to report a meter's fault"), default=1, validators=DAYS
    )
    admission_working_days = models.PositiveSmallIntegerField(
        _("working days' notice of a new meter"), default=10, validators=DAYS
    )
    verification_notice_days = models.PositiveSmallIntegerField(
        _("days' reminder of a verification"), default=60, validators=DAYS
    )

    supply_tolerance_percent = models.DecimalField(
        _("supply temperature tolerance, ± %"), default=Decimal(3), **PERCENT
    )
    return_tolerance_percent = models.DecimalField(
        _("return temperature tolerance, + %"), default=Decimal(5), **PERCENT
    )
    excess_factor = models.DecimalField(
        _("factor for use above the contract"),
        default=Decimal(1),
        help_text=_("The regulator sets it. At 1 there is no surcharge."),
        **decimals(5, 3, 1, 10),
    )
    excess_basis = models.CharField(
        _("use is set against"), max_length=5, choices=ExcessBasis, default=ExcessBasis.YEAR
    )
    coolant_price = MoneyField(
        _("price of a tonne of leaked water, without VAT"), default=Decimal(0), validators=between(0, 10**6)
    )
    ceiling_warning_percent = models.DecimalField(
        _("warn at this share of the ceiling, %"), default=Decimal(90), **PERCENT
    )
    request_by_month = models.PositiveSmallIntegerField(
        _("next year's volumes are requested by the end of"), choices=MONTHS, default=9
    )

    objection_days = models.PositiveSmallIntegerField(
        _("days to object to an act"), default=3, validators=[MinValueValidator(1), MaxValueValidator(90)]
    )
    vat_invoice_working_days = models.PositiveSmallIntegerField(
        _("working days to issue the VAT invoice"), default=5, validators=DAYS
    )
    collect_by_day = models.PositiveSmallIntegerField(
        _("day to collect the documents by"), default=15, validators=DAY_OF_MONTH
    )
    pay_by_day = models.PositiveSmallIntegerField(
        _("day of the next month to pay by"), default=27, validators=DAY_OF_MONTH
    )
    claim_pay_days = models.PositiveSmallIntegerField(_("days to pay penalties and costs"), default=10, validators=DAYS)
    reconciliation_days = models.PositiveSmallIntegerField(
        _("days to sign a reconciliation act"), default=10, validators=DAYS
    )

    penalty_scheme = models.CharField(
        _("penalty scheme"),
        max_length=20,
        choices=PenaltyScheme,
        blank=True,
        help_text=_("If empty: 1/300 in Russia, the contract's own rate in Ukraine."),
    )
    rate_cap_percent = models.DecimalField(_("cap on the key rate, %"), null=True, blank=True, **PERCENT)
    rate_cap_from = models.DateField(_("the cap holds from"), null=True, blank=True, validators=[plausible_day])
    rate_cap_until = models.DateField(_("the cap holds through"), null=True, blank=True, validators=[plausible_day])
    daily_penalty_percent = models.DecimalField(
        _("own penalty rate, % a day"), null=True, blank=True, **decimals(6, 4, 0, 10)
    )
    most_key_rates = models.DecimalField(
        _("own rate is at most this many key rates"), null=True, blank=True, **decimals(4, 2, "0.1", 10)
    )
    most_penalty_percent = models.DecimalField(
        _("penalty is at most this share of the debt, %"), null=True, blank=True, **decimals(6, 2, 0, 1000)
    )

    debt_periods = models.PositiveSmallIntegerField(
        _("a warning needs a debt of more months than"), default=1, validators=[MaxValueValidator(24)]
    )
    notice_days = models.PositiveSmallIntegerField(
        _("days' notice of a restriction or a cut-off"), default=1, validators=[MinValueValidator(1), *DAYS]
    )
    cut_off_days = models.PositiveSmallIntegerField(
        _("days of restriction before a cut-off"), default=5, validators=DAYS
    )
    answer_days = models.PositiveSmallIntegerField(_("days to answer a claim"), default=10, validators=DAYS)
    details_notice_days = models.PositiveSmallIntegerField(
        _("days to report changed details"), default=5, validators=DAYS
    )
    leaving_notice_days = models.PositiveSmallIntegerField(_("days' notice of leaving"), default=10, validators=DAYS)
    force_majeure_days = models.PositiveSmallIntegerField(_("days to report force majeure"), default=7, validators=DAYS)

    class Meta:
        abstract = True

    def request_deadline(self, year: int) -> date:
        """The last day to ask for other volumes in this year."""
        return date(year - 1, self.request_by_month, monthrange(year - 1, self.request_by_month)[1])

    def check_rules(self) -> None:
        self.check_order("rate_cap_from", "rate_cap_until")
        if self.submit_by_day < self.reading_day:
            raise ValidationError({"submit_by_day": gettext("Readings cannot be due before they are taken.")})
