"""Resolution 1188, chapter 3: each period's norm is interpolated at that period's temperatures."""

from django.utils.translation import gettext_noop

from apps.calculation.losses import method, steam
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
# Clause 3.8. Metal pipes on movable supports go by their diameter, and channelless ones take 1.15.
BETAS = {"hanging": 1.05, "nonmetal": 1.7, "nonmetal-with-equipment": 1.2, "nonmetal-on-deck": 2.0}
HOTTEST_COLUMN_C = 150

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
BEYOND_COLUMNS = Phrase(
    "nkrekp.beyond-columns", gettext_noop("The table ends at 150 °C. It is extrapolated to the steam's temperature.")
)
PREINSULATED_AS_FOAM = Phrase(
    "nkrekp.preinsulated-as-foam",
    gettext_noop("The factors for pre-insulated pipes cover channelless laying only. The factor for foam is used."),
)


def _design_ground_c(pipe: PipeClass) -> float:
    """Clause 3.11."""
    return 10.0 if pipe.over_5000_h else 5.0


class Nkrekp1188(Method):
    eras = (1990,)
    gcal_per_norm_m_h = 1e-6 / MWH_PER_GCAL
    norm_per_w_m = 1
    supply_leak_share = 0.5
    knows_supports = True

    def explanation(self, leak_percent_h: float) -> list[Note]:
        return [INSULATION_FORMULA(), LEAKAGE_FORMULA(leak=leak_percent_h)]

    def beta(self, pipe: PipeClass) -> float:
        usual = method.usual_beta(pipe)
        return usual if pipe.laying == "channelless" else BETAS.get(pipe.support, usual)

    def steam_norm(self, pipe: PipeClass) -> PipeNorm:
        if pipe.laying == "channelless":
            return super().steam_norm(pipe)
        if pipe.laying == "channel":
            norm = steam.channel_norm(pipe, self.conditions.periods, _design_ground_c(pipe))
            self._apply_insulation(norm, pipe)
        elif pipe.laying == "overhead" and pipe.side == "supply" and not pipe.era:
            norm = steam.old_overhead_norm(pipe, self.conditions.periods)
            self._apply_insulation(norm, pipe)
            return norm
        else:
            norm = self.table_norm(pipe)
        if pipe.side == "supply" and pipe.steam_c > HOTTEST_COLUMN_C:
            norm.warnings.append(BEYOND_COLUMNS())
        return norm

    def table_norm(self, pipe: PipeClass) -> PipeNorm:
        norm = self._norm_from_1990(pipe) if pipe.era or pipe.laying in ROOM_C else self._norm_before_1990(pipe)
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
        names = ("70", "95", "120") if pipe.side == "supply" or pipe.steam_c else ("45", "70")
        columns = {float(name): read_table(DOCUMENT, "3.2")[name] for name in names}
        return PipeNorm.of(look_up("3.2", columns, pipe.dn, pipe.difference_c(state)))

    def _norm_from_1990(self, pipe: PipeClass) -> PipeNorm:
        number = TABLES[pipe.laying][0 if pipe.over_5000_h else 1]
        table, state = read_table(DOCUMENT, number), self.conditions.periods
        if pipe.laying in ("channel", "channelless"):
            ambient_c = _design_ground_c(pipe)
            supplies = {method.pair_difference_c(supply_c, ambient_c): supply_c for supply_c in (65, 90)}
            returns = {key: table[f"return {supply_c}"] for key, supply_c in supplies.items()}
            pairs = {key: table[f"supply {supply_c}"] + returns[key] for key, supply_c in supplies.items()}
            norm = method.underground_norm(number, pairs, returns, pipe, state)
        else:
            ambient_c = ROOM_C.get(pipe.laying, float(self.conditions.mean(pipe.over_5000_h).air_c[0]))
            columns = {float(name) - ambient_c: column for name, column in table.items()}
            norm = PipeNorm.of(look_up(number, columns, pipe.dn, pipe.difference_c(state)))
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
