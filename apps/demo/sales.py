"""The demo's sales year: contracts with their annexes, closed months, payments, and work that is still open."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext

from apps.billing import corrections
from apps.billing.closing import close_month
from apps.billing.findings import record_finding
from apps.billing.models import Act, DebtStep, Finding, Invoice, Payment
from apps.billing.money.debt_steps import Procedure, take_step
from apps.billing.money.invoices import payment_purpose
from apps.billing.money.penalties import claim_penalties
from apps.billing.money.reconciliation import reconcile
from apps.billing.payments.posting import record_payment
from apps.billing.sharing import draft_month, network_loss_gcal
from apps.billing.usage import Usage
from apps.calculation.months import ONE_DAY, add_months, coming_season
from apps.contracts.addenda import request_volumes, sign_addendum
from apps.contracts.models import (
    Addendum,
    Contact,
    Contract,
    ContractYear,
    Disconnection,
    Letter,
    OwnSection,
    Paper,
    Point,
    Readiness,
    VolumeRequest,
)
from apps.contracts.papers.replies import record_reply
from apps.contracts.protocols import record_disconnection, record_letter, record_readiness
from apps.contracts.signing import sign_contract
from apps.contracts.volumes import propose_volumes
from apps.core.models import User
from apps.core.records import save_record
from apps.demo.tables import HISTORY_MONTHS, tax_id
from apps.meters.models import Fault, Meter, MeterAct, MeterShare, Reading
from apps.meters.service import record_meter_act, report_fault, save_fault
from apps.networks.models import Section

# The month, counted back, in which the source's output is shared.
SHARED_MONTH = 2
SHARING_METER = "009001"
# By contract: how many of the latest invoices are unpaid, and how many days after its due date each other is paid.
HABITS = {"Т-001": (1, -5), "Т-003": (4, 0), "Т-004": (0, 12)}


class DemoSales:
    def __init__(self, country: str, today: date, clerk: User, subscriber: User) -> None:
        self.country, self.today, self.clerk, self.subscriber = country, today, clerk, subscriber
        self.contracts = Contract.objects.in_bulk(field_name="number")
        self.points = Point.objects.in_bulk(field_name="code")
        self.meters = Meter.objects.in_bulk(field_name="serial")
        self.source = self.points["P1"].source

    def month(self, back: int, day: int = 1) -> date:
        return add_months(self.today, -back).replace(day=day)

    def load(self) -> None:
        self._annexes()
        self._meters()
        # Last month is left open, for the visitor to close.
        for back in range(HISTORY_MONTHS - 1, 1, -1):
            if back == SHARED_MONTH:
                self._measure_output(self.month(back))
            close_month(self.month(back), self.clerk, signs=back == 2)
        self._payments()
        self._answers()
        self._open_work()

    def _annexes(self) -> None:
        start = self.month(HISTORY_MONTHS)
        section = Section.objects.get(network__source=self.source, end__name="Д3")
        save_record(OwnSection(point=self.points["P3"], section=section, starts_on=start), self.clerk)
        for contract in self.contracts.values():
            name, post = gettext("Invented contact"), gettext("Power engineer")
            contact = Contact(
                subscriber=contract.subscriber, name=name, post=post, duty=Contact.Duty.READINGS, phone="000-00-00"
            )
            save_record(contact, self.clerk)
            for year in range(max(start, contract.starts_on).year, self.today.year + 1):
                save_record(ContractYear(contract=contract, year=year, **propose_volumes(contract, year)), self.clerk)
        sign_contract(self.contracts["Т-001"], self.clerk)
        loads = {"heating_gcal_h": Decimal("0.16"), "hot_water_gcal_h": Decimal("0.021")}
        change = Addendum(contract=self.contracts["Т-002"], kind="load", point=self.points["P3"], **loads)
        change.signed_on = change.starts_on = self.month(1, 15)
        sign_addendum(change, self.clerk)
        summer = date(self.today.year - (self.today.month < 8), 7, 1)
        repairs = Disconnection(
            source=self.source, cause="repair", starts_on=summer, ends_on=summer + timedelta(days=9)
        )
        record_disconnection(repairs, self.clerk)

    def _meters(self) -> None:
        share = MeterShare(meter=self.meters["001105"], point=self.points["P8"], percent=Decimal(25))
        share.starts_on = self.month(HISTORY_MONTHS, 21)
        save_record(share, self.clerk)
        out = {"starts_on": self.month(1, 5), "ends_on": self.month(1, 9)}
        save_fault(Fault(meter=self.meters["001102"], cause=Fault.Cause.SEAL, **out), self.clerk)
        record_meter_act(MeterAct(meter=self.meters["001102"], date=self.month(1, 10), seals="0071, 0072"), self.clerk)

    def _measure_output(self, month: date) -> None:
        """A meter for this one month, showing a little more than the acts by load would."""
        end, drafts = add_months(month, 1), [draft.result for draft in draft_month(month) if draft.result]
        output = network_loss_gcal(self.source, month) + sum(each.quantity_gcal for each in drafts) + 3
        meter = Meter(serial=SHARING_METER, source=self.source, digits=7, shares_output=True)
        meter.admitted_on, meter.removed_on, meter.verified_until = month, end, self.month(-30)
        save_record(meter, self.clerk)
        for day, energy in ((month, Decimal(0)), (end, round(output, 1))):
            save_record(Reading(meter=meter, date=day, energy=energy), self.clerk)

    def _payments(self) -> None:
        for number, contract in self.contracts.items():
            unpaid, delay = HABITS.get(number, (0, -7))
            for invoice in Invoice.objects.filter(contract=contract, total__gt=0).select_related("paper__document")[
                unpaid:
            ]:
                if (day := invoice.due_on + timedelta(days=delay)) <= self.today:
                    payer = {"payer": contract.subscriber.name, "payer_tax_id": contract.subscriber.tax_id}
                    purpose = payment_purpose(invoice.paper.document.content)
                    payment = Payment(
                        number=str(invoice.number + 100), date=day, amount=invoice.total, purpose=purpose, **payer
                    )
                    record_payment(payment, self.clerk)
        stranger = {
            "payer": gettext("Subscriber %(number)d Ltd") % {"number": 99},
            "payer_tax_id": tax_id(self.country, 9999),
        }
        purpose = gettext("For heat")
        record_payment(
            Payment(number="77", date=self.today, amount=Decimal(15000), purpose=purpose, **stranger), self.clerk
        )
        claim_penalties(self.contracts["Т-004"], self.today, self.clerk)
        debtor = self.contracts["Т-003"]
        pay_by = Procedure(debtor, self.today).earliest_day(DebtStep.Kind.WARNING)
        take_step(DebtStep(contract=debtor, kind=DebtStep.Kind.WARNING, date=self.today, planned_on=pay_by), self.clerk)

    def _answers(self) -> None:
        for act in Act.objects.filter(month__lt=self.month(2)).select_related("paper"):
            record_reply(act.paper, self.clerk, Paper.State.ACCEPTED)
        objection = gettext("The estimate is too high: one floor stood empty.")
        record_reply(self.contracts["Т-003"].acts.latest("month").paper, self.clerk, Paper.State.DISPUTED, objection)
        correction = corrections.open_correction(
            self.contracts["Т-005"], self.month(2), gettext("A digit was misread."), self.clerk
        )
        reading = self.meters["001106"].readings.get(date=self.month(2, 21))
        reading.energy -= 1
        save_record(reading, self.clerk)
        corrections.finish(correction, self.clerk)
        reconcile(self.contracts["Т-001"], self.month(6), self.month(0) - ONE_DAY, self.clerk)

    def _open_work(self) -> None:
        usage = Usage.shown(self.contracts["Т-006"])
        if usage.agreed:
            usage.agreed.ceiling = round(usage.billed * Decimal("1.08"), -3)
            save_record(usage.agreed, self.clerk)
        pipe = {
            "outer_diameter_mm": 89,
            "length_m": 12,
            "water_c": 75,
            "wind_m_s": 3,
            "flow_t_h": 3,
            "terrain": "urban",
        }
        days = {"starts_on": self.month(1, 3), "ends_on": self.month(1, 16)}
        record_finding(Finding(point=self.points["P3"], kind=Finding.Kind.BARE_PIPE, **days, **pipe), self.clerk)
        for code in ("P1", "P2", "P3", "P4", "P7"):
            record_readiness(
                Readiness(point=self.points[code], date=self.today, year=coming_season(self.today)), self.clerk
            )
        dark = gettext("The display has gone dark.")
        report_fault(
            self.meters["001106"], self.clerk, cause=Fault.Cause.FAILURE, starts_on=self.month(1, 18), description=dark
        )
        text = gettext("The radiators were cold for three days last month. Please check the supply temperature.")
        record_letter(
            Letter(contract=self.contracts["Т-001"], kind=Letter.Kind.BILLING, sent_on=self.today, text=text),
            self.subscriber,
        )
        contract, year = self.contracts["Т-002"], self.today.year + 1
        fewer = {name: round(gcal * Decimal("0.9"), 3) for name, gcal in propose_volumes(contract, year).items()}
        sent_on = min(self.today, contract.request_deadline(year))
        reason = gettext("The walls have been insulated.")
        request_volumes(
            VolumeRequest(contract=contract, year=year, sent_on=sent_on, reason=reason, **fewer), self.clerk
        )
