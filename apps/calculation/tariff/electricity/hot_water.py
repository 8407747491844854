"""Clause 5.7.5 of resolution 1188: the pumps of a hot water system."""

from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity.flows import DAY_H, Flows
from apps.calculation.tariff.electricity.motors import Regime, pumped_kwh
from apps.calculation.tariff.electricity.plant import Duty, Season
from apps.calculation.tariff.working import Range, Working

NIGHT_H = 24 - DAY_H
PIPES_LOSS_SHARE = 0.17
IDLE_POWER_SHARE = 0.25

NO_NIGHT = Phrase("power.no-night", gettext_noop("Without the motor's power, its idling at night is not counted."))
RESTING_HEAD = Phrase(
    "power.resting-head",
    gettext_noop(
        "Formula 74 gives 0.02 m on a metre of supply pipe, but 0.05 + 0.035 for both pipes. The sum is used."
    ),
)


def _load_gcal_h(duty: Duty) -> float:
    if not (duty.plant.site.hot_water_gcal_h or duty.device.flow):
        raise duty.lacks("flow")
    return duty.plant.site.hot_water_gcal_h


def _boosted_t_h(duty: Duty, season: Season) -> float:
    work, drawn = duty.work.during(season.name), duty.plant.site.hot_water_t_h
    return (
        work(f.booster_by_draw_t_h, drawn)
        if drawn
        else work(f.booster_by_load_t_h, _load_gcal_h(duty), season.cold_water_c)
    )


def _circulating_t_h(duty: Duty) -> float:
    return duty.work(f.circulation_t_h, PIPES_LOSS_SHARE * _load_gcal_h(duty), duty.choice("difference_c"))


def _building(duty: Duty) -> tuple[float, float, float]:
    device = duty.device
    if device.height_m is None or device.length_m is None or device.inlet_head_m is None:
        raise duty.lacks("building")
    return device.height_m, device.length_m, device.inlet_head_m


def booster_kwh(duty: Duty, _flows: Flows) -> float:
    device, load = duty.device, duty.plant.site.hot_water_gcal_h

    def head(work: Working, _regime: Regime) -> float:
        if device.head:
            return device.head
        height_m, length_m, inlet_m = _building(duty)
        return work(
            f.booster_head_m, height_m, duty.choice("local_head_m"), work(f.hot_water_network_m, length_m), inlet_m
        )

    times, hours = (2, duty.choice("hours_a_day", Range(3, 4, is_binding=False))) if device.hours_a_day else (1, DAY_H)
    regimes = [Regime(each.name, times * _boosted_t_h(duty, each), each.hours * hours / 24) for each in duty.seasons]
    unsteady = next(factor for most, factor in read_document("electricity")["booster"]["efficiency"] if load <= most)
    total = pumped_kwh(duty, regimes, head, unsteady)
    if device.hours_a_day or device.hours is not None:
        return total
    if not device.power_kw:
        duty.work.remark("warning", NO_NIGHT())
        return total
    night_h = sum(season.hours for season in duty.seasons) * NIGHT_H / 24
    return total + duty.work.during("night")(f.energy_kwh, IDLE_POWER_SHARE * device.power_kw * device.count, night_h)


def _day_and_night(duty: Duty) -> tuple[float, float]:
    hours = sum(season.hours for season in duty.seasons)
    return hours * DAY_H / 24, hours * NIGHT_H / 24


def circulation_kwh(duty: Duty, _flows: Flows) -> float:
    """The night's flow is what keeps the day's mean: 1.6 for a day of 0.8."""
    mean, by_day, (day_h, night_h) = _circulating_t_h(duty), duty.choice("share"), _day_and_night(duty)
    return pumped_kwh(
        duty, [Regime("day", mean * by_day, day_h), Regime("night", mean * (24 - DAY_H * by_day) / NIGHT_H, night_h)]
    )


def circulation_booster_kwh(duty: Duty, _flows: Flows) -> float:
    device, work, circulating = duty.device, duty.work, _circulating_t_h(duty)

    def head(step: Working, regime: Regime) -> float:
        if device.head:
            return device.head
        height_m, length_m, inlet_m = _building(duty)
        if regime.when == "night":
            work.remark("doubt", RESTING_HEAD())
            return step(f.resting_head_m, length_m)
        losses = duty.choice("loss_m_m"), duty.choice("circulation_loss_m_m")
        return step(f.drawing_head_m, height_m, duty.choice("local_head_m"), *losses, length_m, inlet_m)

    regimes = [
        Regime(
            f"{each.name} day",
            work.during(each.name)(f.drawing_t_h, _boosted_t_h(duty, each), circulating),
            each.hours * DAY_H / 24,
        )
        for each in duty.seasons
    ]
    return pumped_kwh(
        duty,
        [*regimes, Regime("night", work.during("night")(f.resting_t_h, circulating), _day_and_night(duty)[1])],
        head,
    )
