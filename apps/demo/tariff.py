"""The demo's submission: one version that is signed and returned, and the next one, calculated."""

from decimal import Decimal

from django.utils.translation import gettext

from apps.boilerhouses.models import Boiler, Fuel
from apps.core.models import User
from apps.core.records import save_record
from apps.demo.importing import import_rows
from apps.demo.plant import DemoPlant
from apps.demo.tables import DemoTables
from apps.tariffs import calculating, submitting
from apps.tariffs.models import BoilerMonth, Case, CostLine, Explanation, FuelPrice

# A kWh, 1000 m³ of gas and a tonne of chips.
PRICES = {"RU": ("7.85", "7400", "2900"), "UA": ("8.9", "11300", "2600")}
WINTER = (1, 2, 11, 12)
CHIPS_GCAL, STEAM_GCAL = 300, 2500


class DemoTariff:
    def __init__(self, tables: DemoTables, economist: User, regulator: User) -> None:
        self.plant, self.economist, self.regulator = DemoPlant(tables), economist, regulator
        self.prices = [Decimal(each) for each in PRICES[tables.country]]

    def load(self) -> None:
        plant = self.plant
        for kind, rows in plant:
            import_rows(kind, rows)
        # The least fuel would leave both idle. But chips are cheap, and someone needs steam.
        solid, steam = Boiler.objects.get(fuel__name=plant.chips), Boiler.objects.get(kind=Boiler.Kind.STEAM)
        for month in WINTER:
            for boiler, gcal in ((solid, CHIPS_GCAL), (steam, STEAM_GCAL)):
                save_record(
                    BoilerMonth(boiler=boiler, year=plant.year, month=month, production_gcal=gcal), self.economist
                )
        case = self._priced_case()
        self._calculate(case)
        self._explain(case)
        submitting.submit(case, self.economist)
        submitting.add_remark(case, gettext("The cost of repairs is not borne out."), self.regulator)
        submitting.record_return(case, gettext("Invented letter no. 1"), self.economist)
        self._answer(submitting.new_version(case, self.economist))

    def _priced_case(self) -> Case:
        case = Case(name=gettext("Main tariff"), year=self.plant.year, electricity_price=self.prices[0])
        save_record(case, self.economist)
        for name, price in zip((self.plant.gas, self.plant.chips), self.prices[1:], strict=True):
            save_record(FuelPrice(case=case, fuel=Fuel.objects.get(name=name), price=price), self.economist)
        wages, repairs, profit = gettext("Wages"), gettext("Repairs"), gettext("Profit")
        lines = [("production", wages, 31), ("production", repairs, 14), ("production", profit, 6)]
        lines += [("transport", wages, 12), ("transport", repairs, 17), ("supply", wages, 4)]
        for activity, name, millions in lines:
            line = CostLine(case=case, activity=activity, name=name, amount=millions * 10**6, is_profit=name == profit)
            save_record(line, self.economist)
        return case

    def _calculate(self, case: Case) -> None:
        calculating.start_calculation(case, self.economist, queued=False)
        for run in case.runs.all():
            calculating.calculate_source(run, self.economist)
        case.refresh_from_db()

    def _explain(self, case: Case) -> None:
        worn = gettext("The equipment is worn.")
        reasons = {
            "losses": (gettext("The insulation is wet."), "2.1.1"),
            "fuel": (worn, "1.1.8"),
            "production": (worn, "1.2.2"),
        }
        for overrun in calculating.overruns_of(case, list(calculating.light_runs(case))):
            indicator = overrun.comparison.indicator
            cause, measure = reasons.get(indicator, (worn, "1.2.1"))
            found = Explanation(
                source=overrun.run.source, year=case.year, indicator=indicator, cause=cause, measure=measure
            )
            save_record(found, self.economist)

    def _answer(self, case: Case) -> None:
        repairs, gas = case.lines.get(activity="transport", name=gettext("Repairs")), case.fuel_prices.earliest("pk")
        repairs.amount, gas.price = Decimal(11 * 10**6), gas.price + 250
        for record in (repairs, gas):
            save_record(record, self.economist)
        self._calculate(case)
