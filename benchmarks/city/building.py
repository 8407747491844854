"""A whole invented city. Its last month is closed by the product, and the next one is ready to be."""

from django.core.exceptions import ValidationError
from django.db import connection

from apps.billing.closing import close_month
from apps.calculation.months import add_months
from apps.core.models import Installation, Supplier
from apps.meters.models import Reading
from benchmarks.city import history
from benchmarks.city.registers import City, write_registers
from benchmarks.city.writing import trusted, write


def analyse() -> None:
    """What a running server does by itself as its tables grow."""
    if connection.vendor == "postgresql" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


def build(city: City) -> None:
    if Supplier.objects.exists():
        raise ValidationError("This data folder already holds data.")
    with trusted():
        Installation.objects.update(is_demo=True)
        write_registers(city)
        write(Reading, len(city.metered), meter=city.metered, date=city.start, energy=0)
        history.write_archives(city)
    for at in range(city.months + 1):
        with trusted():
            history.write_readings(city, add_months(city.start, at))
            if at < city.months - 1:
                history.write_month(city, at)
    analyse()
    if blocked := close_month(add_months(city.open_month, -1), None, signs=False).blocked:
        raise ValidationError([f"{number}: {notes[0]}" for number, notes in list(blocked.items())[:5]])
    analyse()
