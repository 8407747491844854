"""How far the loss audit is from a simulation's known losses. Usage: python -m benchmarks.audit_accuracy"""

import os
from itertools import product

import django
import numpy as np

from benchmarks.simulated_network import ANNUAL, simulate

NETWORKS = 20
VARIANTS = ("distance", "time")


def errors_percent(season: str, wear: float, metered: float, networks: int = NETWORKS) -> list[list[float]]:
    """For each variant and network, of the supply pipes' loss. A refusal is NaN."""
    from apps.calculation.audit.schema import AuditInput
    from apps.calculation.audit.totals import actual_losses
    from apps.calculation.notes import CalculationError

    errors: list[list[float]] = [[], []]
    for seed in range(networks):
        made = simulate(seed, wear, metered, season)
        data = {
            "annual": ANNUAL,
            **{name: getattr(made, name) for name in ("measured", "source", "sections", "consumers")},
        }
        for variant, own in zip(VARIANTS, errors, strict=True):
            try:
                found_w = actual_losses(AuditInput.model_validate(data | {"variant": variant})).supply_w
            except CalculationError:
                found_w = np.nan
            own.append(100 * (found_w / made.supply_loss_w.mean() - 1))
    return errors


def row(season: str, wear: float, metered: float) -> str:
    cells = [
        f"{np.nanmean(errors):+.1f} | {np.nanmax(np.abs(errors)):.1f} | {(np.abs(errors) <= 10).sum()}"
        for errors in errors_percent(season, wear, metered)
    ]
    return f"| {season.capitalize()} | {wear} | {metered:.0%} | {' | '.join(cells)} |".replace("-", "−").replace(
        "%", " %"
    )


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heatportal.settings")
    django.setup()
    for case in product(("summer", "winter"), (1.0, 1.5, 2.5), (0.25, 0.5, 0.8)):
        print(row(*case))
