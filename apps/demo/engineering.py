"""The demo's engineering: the source's meters, a loss audit and the annual runs."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from django.utils.translation import gettext

from apps.billing.sharing import network_loss_gcal
from apps.boilerhouses.models import Source
from apps.calculation.months import ONE_DAY, add_months, days_between
from apps.core.countries import COUNTRIES
from apps.core.models import User
from apps.core.records import save_record
from apps.core.tabular.options import Options
from apps.demo import village
from apps.demo.importing import import_bytes, import_rows
from apps.demo.sales import SHARED_MONTH, SHARING_METER
from apps.demo.tables import HISTORY_MONTHS, DemoTables, used_gcal
from apps.meters.models import Meter, Reading
from apps.networks.losses import LossRequest, run_losses, show_to_regulator
from apps.networks.models import LossMethod, Network
from apps.studies.audit.gathering import AuditRequest
from apps.studies.audit.running import adopt, run_audit

REAL_PIPES = Path(__file__).with_name("krasnoyarsk.csv")
# The study gives no years. Its own loss figures fit the norms for 2004 and later.
REAL_PIPES_YEAR = "2005"


class DemoEngineering:
    def __init__(self, tables: DemoTables, engineer: User) -> None:
        self.tables, self.today, self.engineer = tables, tables.today, engineer

    def month(self, back: int) -> date:
        return add_months(self.today, -back)

    def lay_networks(self) -> None:
        self.village, self.town = (Network.objects.get(name=name) for name in (self.tables.network, self._town()))
        self.village.source = Source.objects.get(name=self.tables.source)
        self.village.inlet = self.village.nodes.get(name=village.INLET)
        self.town.source = Source.objects.get(name=self.tables.town_source)
        self.town.description = gettext(
            "Pipe sizes and lengths are those of a real network in Krasnoyarsk, from a 2023 study by Siberian Federal "
            "University. The year of laying and the climate are assumed."
        )
        for network in (self.village, self.town):
            save_record(network, self.engineer)

    def _town(self) -> str:
        name = gettext("Network of boiler house 12")
        import_bytes("sections", REAL_PIPES.read_bytes(), Options(given={"network": name, "year": REAL_PIPES_YEAR}))
        return name

    def _meter_output(self, serial: str, first_back: int, last_back: int) -> None:
        source = self.village.source
        assert source is not None
        meter = Meter(serial=serial, source=source, digits=7, admitted_on=self.month(first_back))
        meter.verified_until, meter.removed_on = self.month(-30), self.month(last_back) if last_back else None
        save_record(meter, self.engineer)
        counter = 0.0
        for back in range(first_back, last_back - 1, -1):
            month = self.month(back)
            save_record(Reading(meter=meter, date=month, energy=Decimal(f"{counter:.1f}")), self.engineer)
            counter += sum(map(used_gcal, days_between(month, add_months(month, 1))))
            counter += village.WEAR * float(network_loss_gcal(source, month))

    def study(self) -> None:
        self._meter_output("009000", HISTORY_MONTHS - 1, SHARED_MONTH)
        self._meter_output("009002", SHARED_MONTH - 1, 0)
        first, last = self.month(SHARED_MONTH), self.month(SHARED_MONTH - 1) - ONE_DAY
        import_rows("archive", self.tables.source_archive(SHARING_METER, first, last + ONE_DAY))
        audit = run_audit(AuditRequest(self.village, Meter.objects.get(serial=SHARING_METER), first, last))
        method, year = COUNTRIES[self.tables.country].loss_method, self.today.year + 1
        adopt(audit, method, year, self.engineer)
        run_losses(LossRequest(self.village, year, LossMethod.SUMY_2019, {}))
        for each in sorted((LossMethod.ORDER_325, LossMethod.NKREKP_1188), key=lambda each: each == method):
            run = run_losses(LossRequest(self.town, year, each, {}))
        show_to_regulator(run, True, self.engineer)
