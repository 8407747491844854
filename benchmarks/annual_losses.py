"""A year's losses of 100,000 sections: loaded, calculated and stored with their document, before its PDF."""

import random
import sys
from datetime import date
from pathlib import Path

from benchmarks.harness import Result, compare, start_portal

SECTIONS = 100_000
AIR_C = [-16, -14, -6, 2, 10, 16, 19, 16, 9, 2, -7, -13]
BASELINE = "the same sections' rows fetched as tuples, by the ORM's values_list()"


def run(folder: Path) -> Result:
    start_portal(folder)
    from apps.boilerhouses.models import Source
    from apps.core.models import Supplier
    from apps.networks.losses import LossRequest, calculate_run
    from apps.networks.models import Laying, Network, Section, SectionLoss

    Supplier.objects.create(name="Benchmark")
    source = Source.objects.create(name="S", supply_design_c=130, return_design_c=70, mixed_design_c=95)
    source.seasons.create(heating_from=date(2024, 9, 20), heating_to=date(2025, 5, 10), design_air_c=-37)
    for month, air_c in enumerate(AIR_C, start=1):
        source.climate.create(month=month, air_c=air_c)
    network, chance = Network.objects.create(name="N", source=source), random.Random(1)
    for start in range(0, SECTIONS, 5000):
        Section.objects.bulk_create(
            Section(
                network=network,
                name=f"ТК-{number} – ТК-{number + 1}",
                supply_dn=(dn := chance.choice([50, 65, 80, 100, 125, 150, 200, 250, 300, 400, 500])),
                supply_length_m=(length_m := f"{chance.uniform(5, 300):.1f}"),
                return_dn=dn,
                return_length_m=length_m,
                laying=chance.choice(Laying.values),
                year=chance.randint(1960, 2024),
                year_round=chance.random() < 0.8,
            )
            for number in range(start, start + 5000)
        )
    network.refresh_from_db()
    request = LossRequest(network, 2025, "order-325", {})
    result = compare(lambda: calculate_run(request), lambda: list(network.sections.values_list()), BASELINE)
    if SectionLoss.objects.filter(total_gcal__gt=0).count() != 3 * SECTIONS:
        sys.exit("Not every section's loss was stored.")
    return result
