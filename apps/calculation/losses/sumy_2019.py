"""The ageing estimate of Sumy State University (2019), with its slips corrected as docs/losses.md lists."""

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.demand import density_t_m3
from apps.calculation.losses import method
from apps.calculation.losses.conditions import Conditions, State
from apps.calculation.losses.method import Method, PipeClass, PipeNorm
from apps.calculation.losses.nkrekp_1188 import DOCUMENT, TABLES
from apps.calculation.losses.sections import SIDES, UNDERGROUND, SectionTable, Side
from apps.calculation.norms.lookup import look_up
from apps.calculation.norms.tables import WATTS_PER_KCAL_H, Array, insulation_factor, read_document, read_table
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import outer_mm

NORMATIVE_AMBIENT_C = 5

FORMULA = Phrase(
    "sumy.insulation",
    gettext_noop(
        "Through insulation (Sumy State University, 2019): q = norm × mean water / table's water / 1.163 × K1 × K2 × β "
        "× λ, kcal/(m·h). Each period scales it by its temperature differences, underground and in the open, "
        "in the shares of the material characteristic."
    ),
)
LEAKAGE = Phrase(
    "sumy.leakage",
    gettext_noop(
        "By leakage: Q = {leak:n} % × V × ρ × n × ((t1 + t2) / 2 − cold water) / 1000 Gcal. V is by nominal diameters, "
        "and in the heating season includes consumers' systems. ρ is that of the cold water."
    ),
)
AGEING = Phrase(
    "sumy.ageing",
    gettext_noop(
        "Ageing in {year} (table A1): K1 is 1 up to 7 years of age, and 0.1 more for each further 4 years. "
        "A section's own test factor stands in its place."
    ),
)
MEANS = Phrase(
    "sumy.means",
    gettext_noop("Annual means: supply {supply:2} °C, return {back:2} °C, air {air:2} °C, ground {ground:2} °C."),
)
NORM = Phrase(
    "sumy.norm",
    gettext_noop(
        "Table {table} of resolution 1188, DN {dn}, at {table_water:n} °C: {norm:2} W/m. "
        "At {water:2} °C and λ = {surroundings:3} that is {result:2} kcal/(m·h)."
    ),
)
FROZEN_MEAN = Phrase(
    "sumy.frozen-mean",
    gettext_noop(
        "The ageing estimate has no value where the mean annual air or ground is at or below 0 °C; here it is "
        "{mean:2} °C. Use Order 325 or resolution 1188."
    ),
)
NO_HEATING = Phrase("sumy.no-heating", gettext_noop("The ageing estimate needs a heating season."))


def material_m2(table: SectionTable) -> Array:
    """Outer diameter by length."""
    diameters_m = (method.mapped(table.numbers(f"{side}_dn"), outer_mm) / 1000 for side in SIDES)
    return np.sum([d * table.numbers(f"{side}_length_m") for side, d in zip(SIDES, diameters_m, strict=True)], axis=0)


class Sumy2019(Method):
    eras = ()
    gcal_per_norm_m_h = 1e-6
    norm_per_w_m = 1 / WATTS_PER_KCAL_H
    supply_leak_share = 0.5

    def __init__(self, conditions: Conditions) -> None:
        super().__init__(conditions)
        assert conditions.data.ageing is not None
        self.terms = conditions.data.ageing
        if not conditions.working_hours(False).any():
            raise CalculationError(NO_HEATING())
        self.annual, self.season = self._mean(True), self._mean(False)
        if (coldest_c := min(self.annual.air_c[0], self.annual.ground_c[0])) <= 0:
            raise CalculationError(FROZEN_MEAN(mean=coldest_c))
        if min(self._excess_c(mean).min() for mean in (self.annual, self.season)) <= 0:
            raise CalculationError(method.NO_ANNUAL_DIFFERENCE())
        table = conditions.data.columns
        self.material_m2 = material_m2(table)
        below = np.isin(table.laying, [*UNDERGROUND, "tunnel"])
        given = self.terms.underground_share
        self.underground_share = self.material_m2[below].sum() / self.material_m2.sum() if given is None else given

    def _mean(self, year_round: bool) -> State:
        """As in the source: the water is a plain mean of the periods, the air and the ground are by hours."""
        conditions = self.conditions
        if year_round and conditions.data.annual:
            return conditions.mean(True)
        hours, periods = conditions.working_hours(year_round), conditions.periods
        means = [values[hours > 0].mean() for values in (periods.supply_c, periods.return_c)]
        means += [np.average(values, weights=hours) for values in (periods.air_c, periods.ground_c)]
        if not year_round and self.terms.heating_air_c is not None:
            means[2] = self.terms.heating_air_c
        return State(*(np.array([mean]) for mean in means))

    @staticmethod
    def _excess_c(state: State) -> Array:
        return np.maximum([state.mean_water_c - state.air_c, state.mean_water_c - state.ground_c], 0)

    def factors(self, state: State) -> Array:
        """a for the air and b for the ground, a row each."""
        ambient_c = np.array([self.annual.air_c, self.annual.ground_c])
        return self._excess_c(state) / self._excess_c(self.annual) * (NORMATIVE_AMBIENT_C / ambient_c) ** 0.25

    def period_scale(self, year_round: bool) -> Array:
        """A ratio of factors, so the correction to 5 °C stays in λ alone."""
        air, ground = self.factors(self.conditions.periods) / self.factors(self.annual if year_round else self.season)
        return np.asarray(ground * self.underground_share + air * (1 - self.underground_share))

    def explanation(self, leak_percent_h: float) -> list[Note]:
        mean = self.annual
        return [
            FORMULA(),
            AGEING(year=self.terms.year),
            MEANS(supply=mean.supply_c[0], back=mean.return_c[0], air=mean.air_c[0], ground=mean.ground_c[0]),
            LEAKAGE(leak=leak_percent_h),
        ]

    def corrections(self, table: SectionTable, side: Side) -> Array:
        tested = super().corrections(table, side)
        ageing = 1 + 0.1 * np.maximum((self.terms.year - table.numbers("year")) // 4 - 1, 0)
        return np.where(tested == 1, ageing, tested)

    def bores_mm(self, table: SectionTable, side: Side) -> Array:
        return table.numbers(f"{side}_dn")

    def leak_density_t_m3(self) -> Array:
        return np.array([density_t_m3(water_c) for water_c in self.conditions.cold_water_c])

    def beta(self, pipe: PipeClass) -> float:
        return float(read_document("sumy-2019")["beta"][pipe.laying])

    def table_norm(self, pipe: PipeClass) -> PipeNorm:
        number, is_supply = TABLES[pipe.laying][0 if pipe.over_5000_h else 1], pipe.side == "supply"
        if pipe.laying in UNDERGROUND:
            table_c, name = (65, "supply 65") if is_supply else (50, "return 65")
        else:
            table_c, name = (100, "100") if is_supply else (50, "50")
        found = look_up(number, dict.fromkeys((0.0, 1.0), read_table(DOCUMENT, number)[name]), pipe.dn, np.zeros(1))
        mean = self.annual if pipe.year_round else self.season
        water_c = (mean.supply_c if is_supply else mean.return_c)[0]
        air, ground = self.factors(mean)[:, 0]
        surroundings = {"overhead": air, "indoor": 1.0}.get(pipe.laying, ground)
        kcal_m_h = found.norms[0] * water_c / table_c / WATTS_PER_KCAL_H * surroundings
        step = NORM(
            table=number, dn=pipe.dn, table_water=table_c, norm=found.norms[0], water=water_c,
            surroundings=surroundings, result=kcal_m_h,
        )  # fmt: skip
        norm = PipeNorm(
            kcal_m_h * self.period_scale(pipe.year_round),
            steps=[method.hours_note(pipe), step],
            warnings=found.warnings,
        )
        insulation = "foam" if pipe.insulation.startswith("preinsulated") else pipe.insulation
        if factor := insulation_factor("sumy-2019", "A2", insulation, pipe.dn):
            norm.apply(factor, method.INSULATION(table="A2", factor=factor))
        return norm
