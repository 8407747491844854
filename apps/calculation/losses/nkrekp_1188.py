"""Resolution 1188, chapter 3: each period's norm is interpolated at that period's temperatures."""

from django.utils.translation import gettext_noop

from apps.calculation.losses import method
from apps.calculation.losses.conditions import ROOM_C
from apps.calculation.losses.method import Method, PipeClass, PipeNorm
from apps.calculation.norms.lookup import look_up
from apps.calculation.norms.tables import insulation_factor, read_table
from apps.calculation.notes import Note, Phrase

DOCUMENT = "nkrekp-1188"
MWH_PER_GCAL = 1.1622  # formula 1; this method's own figure
WIDEST_LINEAR_DN = 1000

# By laying: the table for over 5000 hours, and the one for 5000 or less.
TABLES = {
    "overhead": ("3.4", "3.5"),
    "indoor": ("3.6", "3.7"),
    "tunnel": ("3.6", "3.7"),
    "channel": ("3.10", "3.9"),
    "channelless": ("3.12", "3.11"),
}

INSULATION_FORMULA = Phrase(
    "nkrekp.insulation",
    gettext_noop(
        "Through insulation (resolution 1188, formulas 5 to 10): Q = K × β × q × l × n / 1 162 200 Gcal. "
        "The norm q, W/m, is interpolated at each period's temperature difference (clauses 3.9 and 3.10)."
    ),
)
LEAKAGE_FORMULA = Phrase(
    "nkrekp.leakage",
    gettext_noop(
        "By leakage (formulas 3 and 4): Q = {leak:n} % × V × ρ × n × ((t1 + t2) / 2 − cold water) / 1000 Gcal."
    ),
)
DESIGN_AMBIENT = Phrase(
    "nkrekp.design-ambient", gettext_noop("The table is taken to assume {ambient:2} °C around the pipe (clause 3.11).")
)
NO_OLD_INDOOR_TABLE = Phrase(
    "nkrekp.no-old-indoor-table",
    gettext_noop("The resolution has no table for pipes indoors or in tunnels before 1990. The later one is used."),
)
SURFACE_NORM = Phrase(
    "nkrekp.surface-norm",
    gettext_noop("Above DN 1000 the table gives W/m². The insulation is taken to be as thick as at DN 1000."),
)
PREINSULATED_AS_FOAM = Phrase(
    "nkrekp.preinsulated-as-foam",
    gettext_noop("The factors for pre-insulated pipes cover channelless laying only. The factor for foam is used."),
)


class Nkrekp1188(Method):
    eras = (1990,)
    gcal_per_norm_m_h = 1e-6 / MWH_PER_GCAL
    supply_leak_share = 0.5

    def explanation(self) -> list[Note]:
        return [INSULATION_FORMULA(), LEAKAGE_FORMULA(leak=self.conditions.data.leak_percent_h)]

    def pipe_norm(self, pipe: PipeClass) -> PipeNorm:
        norm = self._norm_from_1990(pipe) if pipe.era or pipe.laying in ROOM_C else self._norm_before_1990(pipe)
        beta = 1.2 if pipe.dn < method.SMALL_PIPE_DN and pipe.laying != "channelless" else 1.15
        norm.apply(beta, method.BETA(beta=beta))
        if pipe.laying == "tunnel":
            norm.apply(method.TUNNEL_FACTOR, method.TUNNEL())
        self._apply_insulation(norm, pipe)
        return norm

    def _norm_before_1990(self, pipe: PipeClass) -> PipeNorm:
        state = self.conditions.periods
        if pipe.laying != "overhead":
            pairs = {float(name): column for name, column in read_table(DOCUMENT, "3.1").items()}
            return method.underground_norm("3.1", pairs, None, pipe, state)
        # Clause 3.9 names the columns for each pipe.
        names = ("70", "95", "120") if pipe.side == "supply" else ("45", "70")
        columns = {float(name): read_table(DOCUMENT, "3.2")[name] for name in names}
        return PipeNorm.of(look_up("3.2", columns, pipe.dn, state.difference_c(pipe.laying, pipe.side)))

    def _norm_from_1990(self, pipe: PipeClass) -> PipeNorm:
        number = TABLES[pipe.laying][0 if pipe.over_5000_h else 1]
        table, state = read_table(DOCUMENT, number), self.conditions.periods
        if pipe.laying in ("channel", "channelless"):
            ambient_c = 10.0 if pipe.over_5000_h else 5.0
            supplies = {method.pair_difference_c(supply_c, ambient_c): supply_c for supply_c in (65, 90)}
            returns = {key: table[f"return {supply_c}"] for key, supply_c in supplies.items()}
            pairs = {key: table[f"supply {supply_c}"] + returns[key] for key, supply_c in supplies.items()}
            norm = method.underground_norm(number, pairs, returns, pipe, state)
        else:
            ambient_c = ROOM_C.get(pipe.laying, float(self.conditions.mean(pipe.over_5000_h).air_c[0]))
            columns = {float(name) - ambient_c: column for name, column in table.items()}
            norm = PipeNorm.of(look_up(number, columns, pipe.dn, state.difference_c(pipe.laying, pipe.side)))
            if pipe.dn > WIDEST_LINEAR_DN:
                norm.warnings.append(SURFACE_NORM())
            if not pipe.era:
                norm.warnings.append(NO_OLD_INDOOR_TABLE())
        norm.steps[:0] = [method.hours_note(pipe), DESIGN_AMBIENT(ambient=ambient_c)]
        return norm

    def _apply_insulation(self, norm: PipeNorm, pipe: PipeClass) -> None:
        insulation: str = pipe.insulation
        if insulation.startswith("preinsulated") and pipe.laying != "channelless":
            insulation = "foam"
            norm.warnings.append(PREINSULATED_AS_FOAM())
        if factor := insulation_factor(DOCUMENT, "3.13", insulation, pipe.dn):
            norm.apply(factor, method.INSULATION(table="3.13", factor=factor))
        elif insulation != "mineral":
            norm.warnings.append(method.NO_INSULATION_FACTOR())
