"""One section's losses worked out in full, on request."""

from dataclasses import dataclass

from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput, Period
from apps.calculation.losses.sections import Pipe, SectionInput, Side
from apps.calculation.notes import Note


@dataclass(frozen=True)
class PipeWorking:
    side: Side
    pipe: Pipe
    factor: float
    steps: list[Note]


@dataclass(frozen=True)
class PeriodWorking:
    period: Period
    hours: float
    # For each pipe: its temperature difference, and its norm.
    norms: list[tuple[float, float]]
    density_t_m3: float
    cold_water_c: float
    insulation_gcal: float
    leakage_gcal: float


@dataclass(frozen=True)
class SectionWorking:
    formulas: list[Note]
    pipes: list[PipeWorking]
    periods: list[PeriodWorking]
    volume_m3: float
    warnings: list[Note]


def explain_section(data: LossInput, section: SectionInput) -> SectionWorking:
    """Runs the network's own calculation on one section, so the working cannot drift from the result.

    What depends on the whole network, such as the base year's leak, must be settled in `data` first.
    """
    losses = calculate_network(LossInput.model_validate(dict(data) | {"sections": [section], "table": None}))
    method, conditions = losses.method, losses.method.conditions
    by_pipe = [
        (key.difference_c(conditions.periods), norm.norms * (getattr(section, f"{key.side}_design_w_m") or 1))
        for key, norm in losses.norms.items()
    ]
    pipes = []
    for key, norm in losses.norms.items():
        if pipe := section.pipe(key.side):
            correction = method.corrections(conditions.data.columns, key.side)[0]
            bore_mm = method.bores_mm(conditions.data.columns, key.side)[0]
            used = pipe._replace(correction=correction, inner_diameter_mm=bore_mm)
            pipes.append(PipeWorking(key.side, used, norm.factor * correction, norm.steps))
    return SectionWorking(
        formulas=[*method.explanation(losses.leak_percent_h), *conditions.notes],
        pipes=pipes,
        periods=[
            PeriodWorking(
                period=period,
                hours=losses.hours[0, index],
                norms=[(differences_c[index], norms[index]) for differences_c, norms in by_pipe],
                density_t_m3=method.leak_density_t_m3()[index],
                cold_water_c=conditions.cold_water_c[index],
                insulation_gcal=losses.insulation_gcal[0, index],
                leakage_gcal=losses.leakage_gcal[0, index],
            )
            for index, period in enumerate(data.periods)
            if losses.hours[0, index]
        ],
        volume_m3=losses.volume_m3[0],
        warnings=list(dict.fromkeys(warning for norm in losses.norms.values() for warning in norm.warnings)),
    )
