"""Resolution 1188, formulas 1 to 31: production, network losses and fuel."""

from collections.abc import Sequence

from django.utils.translation import gettext_noop as _

from apps.calculation.tariff.working import formula

REFERENCE_KCAL_KG = 7000
REFERENCE_KWH_KG = 8.1395

_COOLING = _("Loss through insulation, Gcal")
_CORRECTED = _("The same with its correction factor, Gcal")
_REFERENCE = _("Reference fuel, kg")
_PER_PRODUCED = _("Fuel for a Gcal produced, kg")
_PER_SENT = _("Fuel for a Gcal of output, kg")
_LIMIT = _("Limit rate of fuel, kg/Gcal")
_FACTORS = _("The boiler's factors together")
_AGEING = _("The boiler's ageing factor")


@formula(1, "2.4", _("Production, Gcal"), "Qp = [Qo] / (1 − [K] / 100)")
def production_gcal(output_gcal: float, own_needs_percent: float) -> float:
    return output_gcal / (1 - own_needs_percent / 100)


@formula(2, "3.3", _("Network losses, Gcal"), "Qn = [Ql] + [Qi]")
def network_loss_gcal(leakage_gcal: float, insulation_gcal: float) -> float:
    return leakage_gcal + insulation_gcal


@formula(3, "3.4", _("By leakage, Gcal"), "Ql = 0.5 × [G] × ([t1] + [t2] − 2 × [tc]) / 1000")
def leakage_gcal(mass_t: float, supply_c: float, return_c: float, cold_water_c: float) -> float:
    return 0.5 * mass_t * (supply_c + return_c - 2 * cold_water_c) / 1000


@formula(4, "3.5", _("Leaked water, t"), "G = [Gh] × [γ] × [n]")
def leaked_t(leak_m3_h: float, density_t_m3: float, hours: float) -> float:
    return leak_m3_h * density_t_m3 * hours


def _corrected_gcal(gcal: float, factor: float) -> float:
    return gcal * factor


def _cooling_gcal(beta: float, norm_w_m: float, length_m: float, hours: float) -> float:
    """The printed formula gives MWh."""
    return beta * norm_w_m * length_m * hours / 1e6 / 1.1622


underground_corrected_gcal = formula(5, "3.7", _CORRECTED, "Qi = [Q] × [K]")(_corrected_gcal)
supply_corrected_gcal = formula(6, "3.7", _CORRECTED, "Qi = [Q] × [K1]")(_corrected_gcal)
return_corrected_gcal = formula(7, "3.7", _CORRECTED, "Qi = [Q] × [K2]")(_corrected_gcal)
underground_gcal = formula(8, "3.8", _COOLING, "Q = [β] × [q] × [l] × [n] / 1000000 / 1.1622")(_cooling_gcal)
supply_gcal = formula(9, "3.8", _COOLING, "Q = [β] × [q1] × [l] × [n] / 1000000 / 1.1622")(_cooling_gcal)
return_gcal = formula(10, "3.8", _COOLING, "Q = [β] × [q2] × [l] × [n] / 1000000 / 1.1622")(_cooling_gcal)


@formula(11, "4.2", _REFERENCE, "B = Σ[Bh]")
def supplier_fuel_kg(houses_kg: Sequence[float]) -> float:
    return sum(houses_kg)


@formula(12, "4.2", _REFERENCE, "Bh = Σ[Bb]")
def house_fuel_kg(boilers_kg: Sequence[float]) -> float:
    return sum(boilers_kg)


@formula(13, "4.2", _REFERENCE, "Bb = [Bp] + [Bs]")
def boiler_fuel_kg(production_kg: float, startups_kg: float) -> float:
    return production_kg + startups_kg


@formula(14, "4.2", _("Fuel for production, kg"), "Bp = [Q] × [b]")
def production_fuel_kg(gcal: float, rate_kg_gcal: float) -> float:
    return gcal * rate_kg_gcal


@formula(15, "4.2", _("Fuel for extra start-ups, kg"), "Bs = 0.005 × [n] × [Qr] × [b]")
def startup_fuel_kg(startups: float, rated_gcal_h: float, rate_kg_gcal: float) -> float:
    return 0.005 * startups * rated_gcal_h * rate_kg_gcal


def _specific_kg_gcal(fuel_kg: float, gcal: float) -> float:
    return fuel_kg / gcal


house_produced_rate = formula(16, "4.3", _PER_PRODUCED, "b = [Bh] / [Qp]")(_specific_kg_gcal)
house_output_rate = formula(17, "4.3", _PER_SENT, "b = [Bh] / [Qo]")(_specific_kg_gcal)
supplier_produced_rate = formula(18, "4.4", _PER_PRODUCED, "b = [B] / [Qp]")(_specific_kg_gcal)
supplier_output_rate = formula(19, "4.4", _PER_SENT, "b = [B] / [Qo]")(_specific_kg_gcal)


@formula(20, "4.5", _("Calorific equivalent"), "E = [Qf] / 7000")
def calorific_equivalent(calorific_kcal: float) -> float:
    return calorific_kcal / REFERENCE_KCAL_KG


def _limit_kg_gcal(passport_kg_gcal: float, factors: float) -> float:
    return passport_kg_gcal * factors


def _product(first: float, second: float, third: float) -> float:
    return first * second * third


limit_kg_gcal = formula(21, "4.7", _LIMIT, "bl = [b0] × [K]")(_limit_kg_gcal)
gas_factors = formula(22, "4.7", _FACTORS, "K = [K1] × [K2] × [K3]")(_product)


@formula(23, "4.7", _("The factor for heat recovery"), "K2 = 1 − [Qh] / [Qr]")
def recovery_factor(recovered_gcal_h: float, rated_gcal_h: float) -> float:
    return 1 - recovered_gcal_h / rated_gcal_h


@formula(24, "4.7", _AGEING, "K3 = 1 + [k] × [t] / 100")
def ageing_to_5(first: float, years: float) -> float:
    """The printed formula has a stray M."""
    return 1 + first * years / 100


@formula(25, "4.7", _AGEING, "K3 = 1 + ([k] × 5 + [k′] × ([t] − 5)) / 100")
def ageing_to_10(first: float, second: float, years: float) -> float:
    return 1 + (first * 5 + second * (years - 5)) / 100


@formula(26, "4.7", _AGEING, "K3 = 1 + ([k] × 5 + [k′] × 5 + [k″] × ([t] − 10)) / 100")
def ageing_to_15(first: float, second: float, third: float, years: float) -> float:
    return 1 + (first * 5 + second * 5 + third * (years - 10)) / 100


@formula(27, "4.7", _AGEING, "K3 = 1 + ([k] × 5 + [k′] × 5 + [k″] × 5 + [k′″] × ([t] − 15)) / 100")
def ageing_after_15(first: float, second: float, third: float, fourth: float, years: float) -> float:
    return 1 + (first * 5 + second * 5 + third * 5 + fourth * (years - 15)) / 100


solid_limit_kg_gcal = formula(28, "4.8", _LIMIT, "bl = [b0] × [K]")(_limit_kg_gcal)
solid_factors = formula(29, "4.8", _FACTORS, "K = [K1] × [K3] × [K4]")(_product)


@formula(30, "4.9", _("Regime rate of fuel, kg/Gcal"), "br = [bc] × [K3r]")
def regime_kg_gcal(chart_kg_gcal: float, ageing: float) -> float:
    return chart_kg_gcal * ageing


@formula(31, "4.9", _("Ageing since the regime test"), "K3r = 1 + [k] × [t] / 100")
def regime_ageing(first: float, years: float) -> float:
    return 1 + first * years / 100
