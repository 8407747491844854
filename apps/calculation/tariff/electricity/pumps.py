"""Clauses 5.6.3 to 5.7.8 of resolution 1188: the flows and heads of the boilers' and the network's pumps."""

from django.utils.translation import gettext_noop

from apps.calculation.notes import Phrase
from apps.calculation.tariff.balance import is_small_steam
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity.flows import Flows
from apps.calculation.tariff.electricity.motors import Regime, pumped_kwh
from apps.calculation.tariff.electricity.plant import Duty, Season
from apps.calculation.tariff.fuel import BoilerYear
from apps.calculation.tariff.working import Working, fixed
from apps.calculation.temperature_graph import temperature_graph

LOST_CONDENSATE = 0.05
LOW_PRESSURE_KGF_CM2 = 13

STEAM_HEAT = Phrase(
    "power.steam-heat", gettext_noop("A kilogram of steam is taken to carry 540 kcal, as in formula 51.")
)
STRAY_FACTOR = Phrase(
    "power.stray-factor", gettext_noop("Formula 50 is printed with a stray last factor, which is left out.")
)
MIXING_HEAD = Phrase(
    "power.mixing-head", gettext_noop("Formula 77 adds the loss on a metre to the length. They are multiplied.")
)
NO_MILD_MONTH = Phrase(
    "power.no-mild-month",
    gettext_noop("No month of the season is warmer than the graph's break point, so the pump has no work."),
)


def _running(duty: Duty, boilers: list[BoilerYear], season: Season) -> tuple[float, float]:
    """These boilers' production, and the hours in which any of them runs."""
    periods = duty.plant.data.periods
    hours = sum(min(sum(each.hours[row] for each in boilers), periods[row].hours) for row in season.rows)
    return float(sum(each.gcal[season.rows].sum() for each in boilers)), float(hours)


def _steam(duty: Duty, gcal_h: float) -> tuple[float, float]:
    """Tonnes an hour, and the share of them that is blown down."""
    duty.work.remark("default", STEAM_HEAT())
    is_small = all(is_small_steam(each.boiler) for each in duty.boilers("steam"))
    return gcal_h * 1000 / f.STEAM_KCAL_KG, 0.1 if is_small else 0.05


def feed_kwh(duty: Duty, _flows: Flows) -> float:
    def head(_work: Working, _regime: Regime) -> float:
        if duty.device.head:
            return duty.device.head
        if not (pressure := duty.plant.site.steam_kgf_cm2):
            raise duty.lacks("steam")
        return 10 * (pressure + (0.3 if pressure <= LOW_PRESSURE_KGF_CM2 else 1.05))

    regimes = []
    for season in duty.seasons:
        gcal, hours = _running(duty, duty.boilers("steam"), season)
        if hours:
            regimes.append(
                Regime(season.name, duty.work.during(season.name)(f.feed_t_h, *_steam(duty, gcal / hours)), hours)
            )
    return pumped_kwh(duty, regimes, head)


def recirculation_kwh(duty: Duty, flows: Flows) -> float:
    boilers, least_c, regimes = duty.boilers("hot-water"), duty.choice("medium_c"), []
    rise_c = duty.choice("difference_c", fixed(flows.graph.supply_design_c - flows.graph.return_design_c))
    for season in duty.seasons:
        cool = duty.plant.season(
            season.name, (row for row in season.rows if duty.plant.data.periods[row].return_c < least_c)
        )
        if cool and (running := _running(duty, boilers, cool))[1]:
            work, (gcal, hours) = duty.work.during(season.name), running
            rated_gcal_h = sum(each.boiler.rated_gcal_h * each.hours[cool.rows].sum() for each in boilers) / hours
            outlet_c = work(f.boiler_outlet_c, rise_c, gcal / hours, rated_gcal_h, least_c)
            # One boiler's own pump carries that boiler's part of the network water.
            part = gcal / duty.plant.heat.figures["production"][cool.rows].sum()
            flow = work(
                f.recirculation_t_h,
                flows.mean_network_t_h(season) * part,
                least_c,
                cool.return_c,
                outlet_c,
                cool.supply_c,
            )
            regimes.append(Regime(season.name, flow, hours))
    return pumped_kwh(duty, regimes)


def raw_water_kwh(duty: Duty, flows: Flows) -> float:
    steam, regimes = [each for each in duty.plant.boilers if each.boiler.kind == "steam"], []
    for season in duty.seasons:
        work, makeup = duty.work.during(season.name), flows.makeup_t_h[season.name]
        if gcal_h := _running(duty, steam, season)[0] / season.hours:
            duty.work.remark("correction", STRAY_FACTOR())
            steam_t_h, blowdown = _steam(duty, gcal_h)
            condensate = work(
                f.lost_condensate_t_h, gcal_h * (1 - duty.plant.heat.own_needs_percent / 100), LOST_CONDENSATE
            )
            vented = work(f.vented_t_h, work(f.feed_t_h, steam_t_h, blowdown), makeup)
            blown = steam_t_h * blowdown * (0.15 if duty.plant.site.has_separator else 1)
            flow = work(f.steam_raw_water_t_h, condensate, blown, makeup, vented)
        else:
            flow = work(f.raw_water_t_h, makeup, duty.choice("share"), flows.mean_network_t_h(season))
        regimes.append(Regime(season.name, flow, season.hours))
    return pumped_kwh(duty, regimes)


def makeup_kwh(duty: Duty, flows: Flows) -> float:
    tank_m3 = duty.device.tank_m3
    return pumped_kwh(
        duty,
        [
            Regime(each.name, 0.1 * tank_m3 if tank_m3 else flows.makeup_t_h[each.name], each.hours)
            for each in duty.seasons
        ],
    )


def network_kwh(duty: Duty, flows: Flows) -> float:
    """A boosting pump carries the same water, without the margin. Its head is the piezometric graph's."""
    device, regimes = duty.device, []
    if not (device.flow or any(regime.flow for each in flows.network.values() for regime in each)):
        raise duty.lacks("flow")
    for season in duty.seasons:
        for regime in flows.network[season.name]:
            with_makeup = (
                1.05 * regime.flow + flows.makeup_t_h[season.name]
                if device.kind == "network-pump" and regime.flow
                else regime.flow
            )
            regimes.append(regime._replace(flow=with_makeup))
    design_t_h = max((regime.flow for regime in regimes), default=0)

    def head(work: Working, regime: Regime) -> float:
        if not device.head:
            raise duty.lacks("head")
        is_slowed = device.variable_speed and not device.flow and regime.flow < design_t_h
        return work(f.reduced_head_m, device.head, design_t_h, regime.flow) if is_slowed else device.head

    return pumped_kwh(duty, regimes, head)


def mixing_kwh(duty: Duty, flows: Flows) -> float:
    device, work = duty.device, duty.work
    mild = [
        part
        for season in duty.seasons
        if season.name == "heating"
        for part in flows.mild_and_cold(season)
        if part.name == "mild"
    ]
    if not (mild or device.hours):
        work.remark("warning", NO_MILD_MONTH())
        return 0
    break_c, _return_c, break_air_c = flows.break_point
    # The season ends at 8 °C outdoors.
    wanted = temperature_graph(
        flows.graph.model_copy(update={"air_c": mild[0].air_c if mild else (break_air_c + max(8, break_air_c + 1)) / 2})
    )
    if not (device.flow or flows.design_t_h[0]):
        raise duty.lacks("flow")
    flow = device.flow or work(f.mixing_t_h, flows.design_t_h[0], break_c, wanted.supply_c, wanted.return_c)

    def head(step: Working, _regime: Regime) -> float:
        if device.head:
            return device.head
        if device.length_m is None:
            raise duty.lacks("building")
        work.remark("correction", MIXING_HEAD())
        return step(f.mixing_head_m, device.length_m, duty.choice("loss_m_m"))

    return pumped_kwh(duty, [Regime("mild", flow, mild[0].hours if mild else 1)], head, unsteady=0.95)
