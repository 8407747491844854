from apps.boilerhouses.models.boilers import Boiler, Certificate, Fuel, Repair
from apps.boilerhouses.models.devices import Device
from apps.boilerhouses.models.sites import Site
from apps.boilerhouses.models.source import ClimateMonth, HeatingSeason, Source, WeatherDay

__all__ = [
    "Boiler",
    "Certificate",
    "ClimateMonth",
    "Device",
    "Fuel",
    "HeatingSeason",
    "Repair",
    "Site",
    "Source",
    "WeatherDay",
]
