"""Resolution 1188, formulas 32 to 82: electricity. Heads are in metres of water, and a fan's in kgf/m²."""

from django.utils.translation import gettext_noop as _

from apps.calculation.tariff.working import formula

STEAM_KCAL_KG = 540

_ENERGY = _("Electricity, kWh")
_POWER = _("The motor's power, kW")
_GAS_FLOW = _("Flow of air or flue gas, m³/h")
_PUMP_FLOW = _("The pump's flow, t/h")
_NETWORK_FLOW = _("Network water, t/h")
_HOT_WATER_FLOW = _("Network water for hot water, t/h")
_HEAD = _("Head, m")


@formula(32, "5.2", _ENERGY, "W = [P] × [T]")
def energy_kwh(power_kw: float, hours: float) -> float:
    return power_kw * hours


@formula(33, "5.3", _POWER, "P = [k] × [L] × [H] / ([ηs] × [ηe] × [ηm])")
def blower_kw(units: float, flow: float, head: float, shaft: float, motor: float, drive: float) -> float:
    return units * flow * head / (shaft * motor * drive)


@formula(34, "5.6.1", _POWER, "P = [k] × [V] × [H] / (3600 × 102 × [ηs] × [ηe] × [ηm])")
def fan_kw(margin: float, flow_m3_h: float, head: float, shaft: float, motor: float, drive: float) -> float:
    return blower_kw(margin / (3600 * 102), flow_m3_h, head, shaft, motor, drive)


def _gas_m3_h(
    rate_kg_gcal: float,
    gcal: float,
    unit_m3: float,
    excess: float,
    equivalent: float,
    hours: float,
    gas_c: float,
    mm_hg: float,
) -> float:
    return rate_kg_gcal * gcal * unit_m3 * excess / (equivalent * hours) * (273 + gas_c) / 273 * 760 / mm_hg


_GAS = "V = [b] × [Q] × [V{}] × [α] / ([E] × [T]) × (273 + [t]) / 273 × 760 / [h]"
air_m3_h = formula(35, "5.6.1", _GAS_FLOW, _GAS.format(1))(_gas_m3_h)
flue_gas_m3_h = formula(36, "5.6.1", _GAS_FLOW, _GAS.format(2))(_gas_m3_h)


@formula(37, "5.6.1", _("Pressure at the passport's conditions, kgf/m²"), "H0 = [H] × [Kp]")
def passport_head(head: float, reduction: float) -> float:
    return head * reduction


@formula(
    38,
    "5.6.1",
    _("Reduction to the passport's conditions"),
    "Kp = 1.293 × (273 + [t]) / ([ρ] × (273 + [t0])) × 760 / [h]",
)
def reduction_factor(gas_c: float, density_kg_m3: float, passport_c: float, mm_hg: float) -> float:
    return 1.293 * (273 + gas_c) / (density_kg_m3 * (273 + passport_c)) * 760 / mm_hg


@formula(39, "5.6.1", _POWER, "P = [Pr] × [Kd] × [k] / [Kp]")
def fan_by_rating_kw(rated_kw: float, duty: float, margin: float, reduction: float) -> float:
    return rated_kw * duty * margin / reduction


@formula(40, "5.6.1", _("Rated power, kW"), "Pr = [Vr] × [Hr] / (3600 × 102 × [ηr])")
def fan_rated_kw(flow_m3_h: float, head: float, efficiency: float) -> float:
    return flow_m3_h * head / (3600 * 102 * efficiency)


def _installed_kwh(power_kw: float, use: float, hours: float) -> float:
    return power_kw * use * hours


_INSTALLED = "W = [P] × [K] × [T]"
burner_fan_kwh = formula(41, "5.6.1", _ENERGY, _INSTALLED)(_installed_kwh)


@formula(42, "5.6.2", _POWER, "P = [G] × [H] × 1000 / (3600 × 102 × [ηs] × [ηe] × [ηm])")
def pump_kw(flow_t_h: float, head_m: float, shaft: float, motor: float, drive: float) -> float:
    return blower_kw(1000 / (3600 * 102), flow_t_h, head_m, shaft, motor, drive)


@formula(43, "5.6.2", _("The worn pump's efficiency, %"), "ηs = [η0] − [ηo] − [ηw]")
def worn_percent(passport_percent: float, overhauls_percent: float, wear_percent: float) -> float:
    return passport_percent - overhauls_percent - wear_percent


@formula(44, "5.6.2", _POWER, "P = [G] × [H] × 1000 × 1.02 / (3600 × 102 × [ηs] × [ηe] × [ηm] × 0.98)")
def variable_speed_pump_kw(flow_t_h: float, head_m: float, shaft: float, motor: float, drive: float) -> float:
    return pump_kw(flow_t_h, head_m, shaft, motor, drive) * 1.02 / 0.98


@formula(45, "5.6.3", _("Feed water, t/h"), "Gf = [D] × (1 + [p])")
def feed_t_h(steam_t_h: float, blowdown: float) -> float:
    return steam_t_h * (1 + blowdown)


@formula(46, "5.6.4", _PUMP_FLOW, "G = [Gn] × ([tm] − [τ2]) / ([tb] − [tm]) × (1 − ([tb] − [τ1]) / ([tb] − [τ2]))")
def recirculation_t_h(network_t_h: float, least_c: float, return_c: float, outlet_c: float, supply_c: float) -> float:
    return (
        network_t_h * (least_c - return_c) / (outlet_c - least_c) * (1 - (outlet_c - supply_c) / (outlet_c - return_c))
    )


@formula(47, "5.6.4", _("Water leaving the boiler, °C"), "tb = [Δt] × [Q] / [Qr] + [tm]")
def boiler_outlet_c(rated_rise_c: float, mean_gcal_h: float, rated_gcal_h: float, least_c: float) -> float:
    return rated_rise_c * mean_gcal_h / rated_gcal_h + least_c


@formula(48, "5.6.5", _ENERGY, "W = [e] × [Q]")
def fuel_preparation_kwh(kwh_gcal: float, gcal: float) -> float:
    return kwh_gcal * gcal


other_blower_kwh = formula(49, "5.6.6", _ENERGY, _INSTALLED)(_installed_kwh)


@formula(50, "5.7.1", _PUMP_FLOW, "G = 1.25 × ([Gc] + [Gb] + [Gm] + [Dv])")
def steam_raw_water_t_h(condensate_t_h: float, blowdown_t_h: float, makeup_t_h: float, vented_t_h: float) -> float:
    """The printed formula has a stray last factor."""
    return 1.25 * (condensate_t_h + blowdown_t_h + makeup_t_h + vented_t_h)


@formula(51, "5.7.1", _("Condensate lost, t/h"), "Gc = [Q] × 1000 × [Δk] / 540")
def lost_condensate_t_h(steam_gcal_h: float, lost_share: float) -> float:
    return steam_gcal_h * 1000 * lost_share / STEAM_KCAL_KG


@formula(52, "5.7.1", _("Steam vented by the deaerator, t/h"), "Dv = 0.004 × ([Gf] + [Gm])")
def vented_t_h(feed_t_h: float, makeup_t_h: float) -> float:
    return 0.004 * (feed_t_h + makeup_t_h)


@formula(53, "5.7.1", _PUMP_FLOW, "G = 1.2 × ([Gm] + [k] × [Gn])")
def raw_water_t_h(makeup_t_h: float, own_share: float, network_t_h: float) -> float:
    return 1.2 * (makeup_t_h + own_share * network_t_h)


treatment_kwh = formula(54, "5.7.2", _ENERGY, _INSTALLED)(_installed_kwh)


@formula(55, "5.7.3", _("Make-up, t/h"), "Gm = [K] × [V] × [γ]")
def makeup_t_h(leak_share: float, volume_m3: float, density_t_m3: float) -> float:
    return leak_share * volume_m3 * density_t_m3


@formula(56, "5.7.4", _NETWORK_FLOW, "Gn = [Gh] + [Gv] + [Gw]")
def large_network_t_h(heating_t_h: float, ventilation_t_h: float, hot_water_t_h: float) -> float:
    return heating_t_h + ventilation_t_h + hot_water_t_h


def _with_margin_t_h(heating_t_h: float, ventilation_t_h: float, hot_water_t_h: float) -> float:
    return heating_t_h + ventilation_t_h + 1.2 * hot_water_t_h


medium_network_t_h = formula(57, "5.7.4", _NETWORK_FLOW, "Gn = [Gh] + [Gv] + 1.2 × [Gw]")(_with_margin_t_h)
small_network_t_h = formula(58, "5.7.4", _NETWORK_FLOW, "Gn = [Gh] + [Gv] + 1.2 × [Gwmax]")(_with_margin_t_h)


@formula(59, "5.7.4", _("Network water for heating or ventilation, t/h"), "G = [Q] × 1000 / ([τ1] − [τ2])")
def heating_t_h(gcal_h: float, supply_c: float, return_c: float) -> float:
    return gcal_h * 1000 / (supply_c - return_c)


@formula(60, "5.7.4", _HOT_WATER_FLOW, "Gw = [Q] / ([τ1] − [τ2]) × ((55 − [t]) / (55 − [tc]) + 0.2) × 1000")
def two_stage_t_h(gcal_h: float, supply_c: float, return_c: float, first_stage_c: float, cold_c: float) -> float:
    return gcal_h / (supply_c - return_c) * ((55 - first_stage_c) / (55 - cold_c) + 0.2) * 1000


@formula(61, "5.7.4", _HOT_WATER_FLOW, "Gwmax = 0.55 × [Qmax] / ([τ1] − [τ2]) × 1000")
def two_stage_peak_t_h(peak_gcal_h: float, supply_c: float, return_c: float) -> float:
    return 0.55 * peak_gcal_h / (supply_c - return_c) * 1000


def _parallel_t_h(gcal_h: float, supply_c: float) -> float:
    return gcal_h / (supply_c - 30) * 1000


parallel_t_h = formula(62, "5.7.4", _HOT_WATER_FLOW, "Gw = [Q] / ([τ1] − 30) × 1000")(_parallel_t_h)
summer_t_h = formula(63, "5.7.4", _HOT_WATER_FLOW, "Gw = [Q] / ([τ1] − 30) × 1000")(_parallel_t_h)


@formula(64, "5.7.4", _NETWORK_FLOW, "Gn = [Gh] + [Gv]")
def four_pipe_t_h(heating_t_h: float, ventilation_t_h: float) -> float:
    return heating_t_h + ventilation_t_h


@formula(65, "5.7.4", _HEAD, "H = [Hd] / [Gd]² × [G]²")
def reduced_head_m(design_head_m: float, design_t_h: float, flow_t_h: float) -> float:
    return design_head_m / design_t_h**2 * flow_t_h**2


@formula(66, "5.7.5", _PUMP_FLOW, "Gb = 1.4 × [Gw]")
def booster_by_draw_t_h(mean_t_h: float) -> float:
    return 1.4 * mean_t_h


@formula(67, "5.7.5", _PUMP_FLOW, "Gb = [Q] × 1000 × 1.17 / (55 − [tc])")
def booster_by_load_t_h(gcal_h: float, cold_c: float) -> float:
    return gcal_h * 1000 * 1.17 / (55 - cold_c)


@formula(68, "5.7.5", _HEAD, "H = ([Hb] + 3 + 4 + 5 + [Hl] + [Hn] − [Hi]) × 1.1")
def booster_head_m(height_m: float, local_m: float, network_m: float, inlet_m: float) -> float:
    return (height_m + 3 + 4 + 5 + local_m + network_m - inlet_m) * 1.1


@formula(69, "5.7.5", _("Head lost in the hot water network, m"), "Hn = 1.2 × 0.035 × [L]")
def hot_water_network_m(length_m: float) -> float:
    return 1.2 * 0.035 * length_m


@formula(70, "5.7.5", _("Circulation, t/h"), "Gc = [q] × 1000 / [Δt]")
def circulation_t_h(lost_gcal_h: float, cooling_c: float) -> float:
    return lost_gcal_h * 1000 / cooling_c


@formula(71, "5.7.5", _PUMP_FLOW, "G = [Gb] + 0.6 × [Gc]")
def drawing_t_h(booster_t_h: float, circulating_t_h: float) -> float:
    return booster_t_h + 0.6 * circulating_t_h


@formula(72, "5.7.5", _PUMP_FLOW, "G = [Gc]")
def resting_t_h(circulating_t_h: float) -> float:
    return circulating_t_h


@formula(73, "5.7.5", _HEAD, "H = ([Hb] + 3 + 5 + [Hl] + 1.2 × ([i1] + [i2]) × [L] − [Hi]) × 1.1")
def drawing_head_m(
    height_m: float, local_m: float, supply: float, circulation: float, length_m: float, inlet_m: float
) -> float:
    return (height_m + 3 + 5 + local_m + 1.2 * (supply + circulation) * length_m - inlet_m) * 1.1


@formula(74, "5.7.5", _HEAD, "H = 2.5 + 2.5 + 1.2 × (0.05 + 0.035) × [L]")
def resting_head_m(length_m: float) -> float:
    return 2.5 + 2.5 + 1.2 * (0.05 + 0.035) * length_m


@formula(75, "5.7.6", _ENERGY, "W = [P] × 0.8 × [T]")
def drainage_kwh(power_kw: float, hours: float) -> float:
    return power_kw * 0.8 * hours


@formula(76, "5.7.8", _PUMP_FLOW, "G = [Gh] × ([τ1] − [τ01]) / ([τ1] − [τ02])")
def mixing_t_h(heating_t_h: float, break_c: float, supply_c: float, return_c: float) -> float:
    return heating_t_h * (break_c - supply_c) / (break_c - return_c)


@formula(77, "5.7.8", _HEAD, "H = (20 + 3 + 1.3 × 2 × [L] × [Δh]) × 1.1")
def mixing_head_m(length_m: float, loss_m_m: float) -> float:
    """The printed formula adds Δh, which would ask for 260 m of head on 100 m of network."""
    return (20 + 3 + 1.3 * 2 * length_m * loss_m_m) * 1.1


@formula(78, "5.8.1", _ENERGY, "W = [P] × [n] × [T]")
def magnetic_kwh(power_kw: float, count: float, hours: float) -> float:
    return power_kw * count * hours


@formula(79, "5.9", _("Losses of electricity, kWh"), "ΔW = [Wt] + [Wl]")
def grid_loss_kwh(transformers_kwh: float, lines_kwh: float) -> float:
    return transformers_kwh + lines_kwh


lighting_kwh = formula(80, "5.10.1", _ENERGY, _INSTALLED)(_installed_kwh)
ventilation_kwh = formula(81, "5.10.2", _ENERGY, _INSTALLED)(_installed_kwh)


@formula(82, "5.10.3", _ENERGY, "W = [P] × [T]")
def instrument_kwh(power_kw: float, hours: float) -> float:
    """The printed formula adds them."""
    return power_kw * hours
