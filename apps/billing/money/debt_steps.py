"""From a warning to a cut-off and back (clauses 3.1.2 and 6.1), each step with its notice and its waiting time."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext, gettext_noop

from apps.billing.models import DebtStep
from apps.billing.money.ledger import Account
from apps.calculation.formats import format_date
from apps.calculation.months import ONE_DAY, add_months
from apps.calculation.notes import Note, Phrase
from apps.contracts.models import Contract, Disconnection, Paper
from apps.contracts.papers.issuing import currency_code, issue_protocol, protocol_type
from apps.core.models import Installation, User, working_calendar
from apps.core.records import save_record

NOTICE = protocol_type(Paper.Kind.NOTICE)
Kind = DebtStep.Kind

FOLLOWS: dict[str | None, list[Kind]] = {
    None: [Kind.WARNING],
    Kind.WARNING: [Kind.RESTRICTION_NOTICE, Kind.WITHDRAWAL],
    Kind.RESTRICTION_NOTICE: [Kind.RESTRICTION, Kind.WITHDRAWAL],
    Kind.RESTRICTION: [Kind.CUT_OFF_NOTICE, Kind.RESUMPTION],
    Kind.CUT_OFF_NOTICE: [Kind.CUT_OFF, Kind.RESUMPTION],
    Kind.CUT_OFF: [Kind.RESUMPTION],
}
HARSH = (Kind.RESTRICTION_NOTICE, Kind.RESTRICTION, Kind.CUT_OFF_NOTICE, Kind.CUT_OFF)
NAME_A_DAY = (Kind.WARNING, Kind.RESTRICTION_NOTICE, Kind.CUT_OFF_NOTICE, Kind.AGREEMENT)

OVERDUE = Phrase("notice.overdue", gettext_noop("The contract has {debt:2} {currency:note} overdue on {day:date}."))
PROTECTED = Phrase(
    "notice.protected",
    gettext_noop(
        "Please pay it by {planned:date}. Otherwise the supplier will proceed as the law provides for socially "
        "protected consumers."
    ),
)
TEXTS = {
    Kind.WARNING: Phrase(
        "notice.warning", gettext_noop("Unless it is paid by {planned:date}, the supply of heat may be restricted.")
    ),
    Kind.RESTRICTION_NOTICE: Phrase(
        "notice.restriction-notice",
        gettext_noop(
            "The debt was not paid after the warning. From {planned:date}, {percent:n} % of the load will be shut off."
        ),
    ),
    Kind.RESTRICTION: Phrase(
        "notice.restriction",
        gettext_noop(
            "From {day:date}, {percent:n} % of the load is shut off. If the debt stays unpaid, supply may be cut off."
        ),
    ),
    Kind.CUT_OFF_NOTICE: Phrase(
        "notice.cut-off-notice",
        gettext_noop(
            "The debt was not paid after the restriction. On {planned:date} the supply of heat will be cut off."
        ),
    ),
    Kind.CUT_OFF: Phrase(
        "notice.cut-off", gettext_noop("From {day:date} the supply of heat is cut off until the debt is paid.")
    ),
    Kind.RESUMPTION: Phrase(
        "notice.resumption", gettext_noop("From {day:date} the supply of heat is resumed in full.")
    ),
    Kind.WITHDRAWAL: Phrase(
        "notice.withdrawal", gettext_noop("The warning is withdrawn, and supply will not be restricted under it.")
    ),
    Kind.AGREEMENT: Phrase(
        "notice.agreement", gettext_noop("The parties agree that it is paid by {planned:date}, by this schedule:")
    ),
}


def agreements_in_force(day: date) -> set[int]:
    """The contracts that have one. A later agreement takes the place of an earlier."""
    last_days = dict(DebtStep.objects.filter(kind=Kind.AGREEMENT).order_by("pk").values_list("contract", "planned_on"))
    return {contract for contract, last_day in last_days.items() if last_day and day <= last_day}


def steps_due(day: date) -> int:
    """How many contracts have a warning or a notice whose day has come, and no step since."""
    later = DebtStep.objects.filter(contract=OuterRef("contract"), pk__gt=OuterRef("pk"))
    notices = DebtStep.objects.filter(kind__in=NAME_A_DAY, planned_on__lte=day).exclude(kind=Kind.AGREEMENT)
    return notices.filter(~Exists(later)).count()


class Procedure:
    """Where a contract stands on a day, and what may be done next."""

    def __init__(self, contract: Contract, today: date) -> None:
        self.contract, self.today, self.account = contract, today, Account.of(contract)
        # The steps since the last warning, unless they have been brought to an end.
        self.steps: dict[str, DebtStep] = {}
        for step in contract.debt_steps.exclude(kind=Kind.AGREEMENT).order_by("pk"):
            self.steps = self.steps | {step.kind: step} if step.kind in FOLLOWS else {}
        self.last = next(reversed(self.steps.values()), None)
        self.has_agreement = contract.pk in agreements_in_force(today)
        self.overdue = self.account.settlement.overdue(today)
        self.overdue_sum = self.account.settlement.overdue_sum(today)

    def next_kinds(self) -> list[Kind]:
        return [*FOLLOWS[self.last.kind if self.last else None], Kind.AGREEMENT]

    def _owes_enough(self) -> bool:
        """For more months than the contract allows, or a sum above that many of the largest of its months."""
        debts, periods = [debt for debt in self.overdue if debt.is_principal], self.contract.debt_periods
        usual = max(self.contract.acts.standing().order_by("-month").values_list("total", flat=True)[:12], default=None)
        return len({debt.subject for debt in debts}) > periods or bool(
            usual and sum(d.unpaid for d in debts) > usual * periods
        )

    def earliest_day(self, kind: str) -> date:
        """The earliest that a step of this kind may name."""
        after_notice = self.today + timedelta(days=self.contract.notice_days)
        if kind == Kind.WARNING:
            calendar, days = working_calendar(), (add_months(self.today, count) for count in (0, 1))
            due_days = (calendar.on_or_after(month.replace(day=self.contract.pay_by_day)) for month in days)
            return next(day for day in due_days if day > self.today)
        if kind == Kind.RESTRICTION_NOTICE:
            return max(after_notice, (self.steps[Kind.WARNING].planned_on or self.today) + ONE_DAY)
        if kind == Kind.CUT_OFF_NOTICE:
            return max(after_notice, self.steps[Kind.RESTRICTION].date + timedelta(days=self.contract.cut_off_days + 1))
        return self.today

    def obstacle(self, kind: str) -> str:
        """Why the step cannot be taken today. Empty if it can."""
        if kind not in self.next_kinds():
            return gettext("This step does not follow from the last one.")
        if kind in HARSH and self.contract.subscriber.is_protected:
            return gettext("A socially protected subscriber is never restricted or cut off by this route.")
        if kind in (Kind.WARNING, *HARSH) and self.has_agreement:
            return gettext("An agreement to pay by a schedule is in force.")
        if kind == Kind.WARNING and not self._owes_enough():
            return gettext("The overdue debt is not for more payment periods than the contract allows.")
        if kind in HARSH and not any(
            debt.is_principal and debt.due_on < self.steps[Kind.WARNING].date for debt in self.overdue
        ):
            return gettext("The debt that the warning named is paid.")
        if (
            kind in (Kind.RESTRICTION, Kind.CUT_OFF)
            and self.last
            and self.today < (day := self.last.planned_on or self.today)
        ):
            return gettext("The notice names %(day)s, which has not come.") % {"day": format_date(day)}
        if kind == Kind.AGREEMENT and not self.overdue:
            return gettext("Nothing is overdue.")
        return ""

    def unmet_for_resumption(self) -> Decimal:
        """What clause 3.1.2 wants paid first: the overdue debt, and the penalties and costs that have been claimed."""
        debts = self.account.settlement.debts
        owed = sum((debt.unpaid for debt in debts if debt.due_on < self.today or not debt.is_principal), Decimal(0))
        return Decimal(0) if self.has_agreement or self.contract.subscriber.is_protected else owed


def _check(step: DebtStep, procedure: Procedure) -> None:
    if obstacle := procedure.obstacle(step.kind):
        raise ValidationError(obstacle)
    earliest = procedure.earliest_day(step.kind)
    if step.kind in NAME_A_DAY and (step.planned_on or date.min) < earliest:
        raise ValidationError(
            {"planned_on": gettext("The earliest day allowed is %(day)s.") % {"day": format_date(earliest)}}
        )
    if step.kind == Kind.RESTRICTION_NOTICE and not step.percent:
        raise ValidationError({"percent": gettext("Say how much of the load will be shut off.")})
    if step.kind == Kind.AGREEMENT and not step.remark:
        raise ValidationError({"remark": gettext("Write down the schedule.")})
    # A person may always turn the heat back on, but says why if it is early.
    if step.kind == Kind.RESUMPTION and procedure.unmet_for_resumption() and not step.remark:
        raise ValidationError(
            {"remark": gettext("The debt, penalties or costs are still unpaid. Say why supply resumes.")}
        )


def _switch_supply(step: DebtStep, user: User | None) -> None:
    if step.kind in (Kind.RESTRICTION, Kind.CUT_OFF):
        percents = dict.fromkeys(("heating_percent", "hot_water_percent"), step.percent or Decimal(100))
        for point in step.contract.points.all():
            cause = Disconnection.Cause.DEBT
            save_record(
                Disconnection(point=point, cause=cause, starts_on=step.date, paper=step.paper, **percents), user
            )
    elif step.kind == Kind.RESUMPTION:
        for row in Disconnection.objects.filter(
            paper__contract=step.contract, cause=Disconnection.Cause.DEBT, ends_on=None
        ):
            row.ends_on = max(row.starts_on, step.date - ONE_DAY)
            save_record(row, user)


@transaction.atomic
def take_step(step: DebtStep, user: User | None) -> DebtStep:
    Installation.lock()
    contract = step.contract
    procedure = Procedure(contract, step.date)
    _check(step, procedure)
    if step.kind == Kind.RESTRICTION:
        step.percent = procedure.steps[Kind.RESTRICTION_NOTICE].percent
    step.debt = procedure.overdue_sum
    text = PROTECTED if step.kind == Kind.WARNING and contract.subscriber.is_protected else TEXTS[Kind(step.kind)]
    notes: list[Note | str] = [
        OVERDUE(day=step.date, debt=step.debt, currency=currency_code()),
        text(day=step.date, planned=step.planned_on or "", percent=step.percent or ""),
        step.remark,
    ]
    basis = procedure.last.paper if procedure.last else None
    step.paper = issue_protocol(
        NOTICE, contract, notes, user, step.kind == Kind.AGREEMENT, total=step.debt, basis=basis
    )
    save_record(step, user)
    _switch_supply(step, user)
    return step
