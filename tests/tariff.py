"""A boiler house for the invented supplier of tests/season.py, and a submission for 2025."""

from unittest.mock import patch

from apps.boilerhouses.models import Boiler, Fuel
from apps.tariffs import calculating, submitting
from apps.tariffs.models import BoilerMonth, Case, CostLine, Explanation, FuelPrice
from tests.helpers import load

TOKEN = "a-link"
PLANT = {
    "sites": "site,source,kind\nHouse,North,boiler-house\n",
    "fuels": "fuel,kind,number,date,calorific_kcal\nGas,gas,1,2024-03-01,8400\n",
    "boilers": 'site,boiler,type,fuel,installed_in\nHouse,1,"КСВа-1,0",Gas,2020\nHouse,2,ТИП-100,Gas,2010\n',
    "repairs": "site,boiler,starts_on,ends_on\nHouse,1,2025-06-01,2025-06-30\n",
    "equipment": "site,name,kind,head,power_kw\nHouse,Pump,network-pump,30,\nHouse,Lamps,lighting,,1\n",
    "plan": "source,year,month,own_use_gcal\nNorth,2025,1,5\n",
    "actuals": "source,year,output_gcal,own_needs_gcal,loss_gcal,reference_fuel_t,production_kwh,transport_kwh\n"
    "North,2024,1500,90,1,300,0,0\n",
}


def load_plant():
    for kind, text in PLANT.items():
        assert load(kind, text).errors == []


def priced_case():
    case = Case.objects.create(name="Heat", year=2025, electricity_price=5)
    FuelPrice.objects.create(case=case, fuel=Fuel.objects.get(name="Gas"), price=8000)
    CostLine.objects.create(case=case, activity="supply", name="Wages", amount=100_000)
    return case


def calculate(case, user=None):
    calculating.start_calculation(case, user, queued=False)
    for run in case.runs.all():
        calculating.calculate_source(run, user)
    case.refresh_from_db()


def explain(case, cause="Soot"):
    for each in calculating.overruns_of(case, list(case.runs.all())):
        key = {"source": each.run.source, "year": case.year, "indicator": each.comparison.indicator}
        Explanation.objects.get_or_create(**key, cause=cause, measure="1.1.8")


def fill_tariff(user):
    load_plant()
    BoilerMonth.objects.create(boiler=Boiler.objects.get(name="2"), year=2025, month=1, production_gcal=50)
    case = priced_case()
    calculate(case, user)
    explain(case)
    submitting.submit(case, user)
    with patch("secrets.token_urlsafe", lambda _size: TOKEN):
        submitting.make_link(case, "A council", 30, user)
