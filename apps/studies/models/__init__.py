from apps.studies.models.audit import Audit
from apps.studies.models.connection import Connection, Part
from apps.studies.models.consumer import Consumer
from apps.studies.models.prices import RelayingPrice
from apps.studies.models.regime import Feed, HourlyYear, Pump

__all__ = ["Audit", "Connection", "Consumer", "Feed", "HourlyYear", "Part", "Pump", "RelayingPrice"]
