"""Input and result of the calculator `network-regime`. Pressures are above the atmosphere's."""

from collections import Counter
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import ConfigDict, Field

from apps.calculation.losses.sections import Bore, Laying, Side
from apps.calculation.notes import Note
from apps.calculation.schema import AmbientC, Schema, WaterC

Bar = Annotated[float, Field(ge=0, le=100)]
Flow = Annotated[float, Field(ge=0, le=1e6)]
Length = Annotated[float, Field(ge=0.001, le=100_000)]
Transfer = Annotated[float, Field(ge=0, le=200)]
Gcal = Annotated[float, Field(ge=0, le=100_000)]
FindingKind = Literal["cut-off", "boiling", "emptying", "overpressure", "low-head", "freezing", "steep"]
MOST_SECTIONS = 200_000


class Source(Schema):
    """It holds its two pressures, or `head_bar`, or else `flow_t_h`. With `return_bar` it makes up the leaks."""

    node: str
    supply_c: WaterC
    supply_bar: Bar | None = None
    return_bar: Bar | None = None
    head_bar: Bar | None = None
    flow_t_h: Flow | None = None

    @property
    def lift_bar(self) -> float | None:
        return self.head_bar if self.supply_bar is None else self.supply_bar - (self.return_bar or 0)

    def check(self) -> None:
        given = sum(each is not None for each in (self.supply_bar, self.head_bar, self.flow_t_h))
        if given > 1 or (self.supply_bar is not None and self.return_bar is None):
            raise ValueError(gettext("Give a source both pressures, or its head, or its flow."))
        if (self.lift_bar or 0) < 0:
            raise ValueError(gettext("The supply pressure is below the return."))


class Node(Schema):
    name: str
    height_m: float = Field(ge=-500, le=6000)


class Pump(Schema):
    """It drives the supply from `from` to `to`, and the return the other way."""

    side: Side = "supply"
    # At no flow. With `most_t_h` it falls along a parabola to nothing at that flow.
    head_bar: Bar
    most_t_h: Annotated[Flow, Field(gt=0)] | None = None
    is_reversed: bool = False


class Section(Schema):
    """Plain fields describe both pipes, and the prefixed ones each. A pipe with no diameter is absent."""

    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)

    name: str
    start: str = Field(alias="from")
    end: str = Field(alias="to")
    length_m: Length | None = None
    inner_diameter_mm: Bore | None = None
    supply_length_m: Length | None = None
    supply_inner_diameter_mm: Bore | None = None
    return_length_m: Length | None = None
    return_inner_diameter_mm: Bore | None = None
    roughness_mm: float = Field(default=0.5, ge=0, le=20)
    # The sum of each pipe's ξ.
    local_resistance: float = Field(default=0, ge=0, le=1e6)
    is_closed: bool = False
    pumps: list[Pump] = Field(default=[], max_length=2)
    # Of each pipe. Without it, by the insulation's build; without that, no heat is lost.
    loss_w_m_k: Transfer | None = None
    insulation_mm: float | None = Field(default=None, ge=0, le=1000)
    insulation_w_m_k: float = Field(default=0.05, ge=0.005, le=5)
    laying: Laying = "channel"
    ambient_c: AmbientC | None = None
    year_round: bool = True

    def pipe(self, side: Side) -> tuple[float, float] | None:
        """Its bore and length."""
        if side == "supply":
            bore_mm, length_m = self.supply_inner_diameter_mm, self.supply_length_m
        else:
            bore_mm, length_m = self.return_inner_diameter_mm, self.return_length_m
        bore_mm, length_m = bore_mm or self.inner_diameter_mm, length_m or self.length_m
        return (bore_mm, length_m) if bore_mm and length_m else None

    def check(self) -> None:
        there, back = self.pipe("supply"), self.pipe("return")
        if not there and not back:
            raise ValueError(gettext("A section needs at least one pipe."))
        if (not there and (self.supply_length_m or self.supply_inner_diameter_mm)) or (
            not back and (self.return_length_m or self.return_inner_diameter_mm)
        ):
            raise ValueError(gettext("A pipe needs both a diameter and a length."))
        if self.start == self.end:
            raise ValueError(gettext("Section %(name)s starts and ends at one node.") % {"name": self.name})
        if self.roughness_mm > min(pipe[0] for pipe in (there, back) if pipe) / 4:
            raise ValueError(gettext("The roughness of %(name)s is over a quarter of its bore.") % {"name": self.name})
        if len({pump.side for pump in self.pumps if self.pipe(pump.side)}) < len(self.pumps):
            raise ValueError(gettext("Each pump needs a pipe of its own."))


class Consumer(Schema):
    """Its flow is given, or follows from its resistance or its load. One more figure says how it cools the water."""

    node: str
    name: str = ""
    flow_t_h: Flow | None = None
    # What it loses at 1 t/h, without its orifices. The loss grows as the flow's square.
    resistance_bar: float | None = Field(default=None, ge=0, le=1e9)
    orifice_mm: float | None = Field(default=None, ge=1, le=1000)
    orifices: int = Field(default=1, ge=1, le=1000)
    load_gcal_h: Gcal | None = None
    cooling_c: WaterC | None = None
    return_c: WaterC | None = None
    # Its heaters give this for each degree that the water is warmer than indoors.
    emission_w_k: float | None = Field(default=None, ge=0, le=1e10)
    indoor_c: float = Field(default=18, ge=0, le=60)
    # The part of the load that does not follow the weather, for `regime-year`.
    hot_water_gcal_h: Gcal = 0
    needed_bar: Bar = 0
    building_m: float = Field(default=0, ge=0, le=500)
    # Of the return, which its heaters bear.
    most_bar: Bar | None = None

    @property
    def has_resistance(self) -> bool:
        return self.resistance_bar is not None or self.orifice_mm is not None

    def check(self) -> None:
        ways = (self.flow_t_h is not None) + self.has_resistance
        ends = sum(each is not None for each in (self.cooling_c, self.return_c, self.emission_w_k))
        has_load = self.load_gcal_h is not None
        is_idle = (self.flow_t_h, ways, ends, has_load) == (0, 1, 0, False)
        is_determined = (ways, ends + has_load) == (1, 1) or (ways, ends, has_load, self.emission_w_k) == (
            0,
            1,
            True,
            None,
        )
        if not (is_idle or is_determined):
            raise ValueError(
                gettext("Give a consumer two of these: its flow or resistance, its load, its cooling or return.")
            )
        if self.load_gcal_h and 0 in (self.flow_t_h, self.cooling_c):
            raise ValueError(gettext("A load needs a flow and some cooling."))
        if self.has_resistance and not (self.resistance_bar or self.orifice_mm):
            raise ValueError(gettext("A consumer's resistance must be above zero."))


class RegimeInput(Schema):
    # Without `return_bar`, the least that keeps the network full is found. Likewise its head, if it is the only one.
    source: Source
    more_sources: list[Source] = Field(default=[], max_length=100)
    # Around the pipes. Overhead ones take `air_c` if it is given; rooms are 20 °C and tunnels 40 °C.
    ambient_c: AmbientC
    air_c: AmbientC | None = None
    # All of them, or none for level ground.
    nodes: list[Node] = []
    sections: list[Section] = Field(min_length=1, max_length=MOST_SECTIONS)
    consumers: list[Consumer] = Field(default=[], max_length=MOST_SECTIONS)
    leak_percent_h: float = Field(default=0, ge=0, le=10)
    cold_water_c: float = Field(default=5, ge=0, le=60)
    # Plain "colebrook" keeps to that law in the slowest pipes too, as pandapipes does.
    friction: Literal["colebrook-laminar", "colebrook"] = "colebrook-laminar"
    most_bar: Bar = 16
    most_pa_m: float = Field(default=80, gt=0, le=10_000)
    # Return a state that cannot exist, with its faults, in place of refusing it.
    shows_impossible: bool = False

    @property
    def sources(self) -> list[Source]:
        return [self.source, *self.more_sources]

    def _check_names(self) -> None:
        ends = {name for section in self.sections for name in (section.start, section.end)}
        if unknown := sorted({*(each.node for each in self.sources), *(each.node for each in self.consumers)} - ends):
            raise ValueError(gettext("No section touches node %(name)s.") % {"name": unknown[0]})
        if self.nodes and (level := sorted(ends - {node.name for node in self.nodes})):
            raise ValueError(gettext("Node %(name)s has no height, though others have.") % {"name": level[0]})
        named = [each.name for each in self.consumers if each.name]
        for names in (
            named,
            [each.node for each in self.sources],
            *([each.name for each in own] for own in (self.nodes, self.sections)),
        ):
            if twins := [name for name, count in Counter(names).items() if count > 1]:
                raise ValueError(gettext("%(name)s is listed twice.") % {"name": twins[0]})

    def check(self) -> None:
        self._check_names()
        if self.source.flow_t_h is not None or any(
            each.lift_bar is None and each.flow_t_h is None for each in self.more_sources
        ):
            raise ValueError(gettext("The first source holds a head. Each other needs its head or its flow."))
        others_push = any(each.flow_t_h is None for each in self.more_sources)
        if self.source.lift_bar is None and (others_push or any(each.has_resistance for each in self.consumers)):
            raise ValueError(gettext("With orifices, or a second source that holds a head, enter the source's head."))
        if self.source.return_bar is None and any(each.return_bar is not None for each in self.more_sources):
            raise ValueError(gettext("If another source makes up, enter the first one's return pressure too."))


class NodeState(Schema):
    """A pressure is empty where no source reaches, and a temperature where no liquid water moves."""

    height_m: float
    supply_bar: float | None
    return_bar: float | None
    supply_c: float | None
    return_c: float | None


class SectionState(Schema):
    # The supply's is positive from `from` to `to`, and the return's the other way.
    flow_t_h: float
    return_flow_t_h: float
    # The greater of its two pipes'.
    speed_m_s: float
    friction_pa_m: float
    supply_loss_w: float
    return_loss_w: float


class ConsumerState(Schema):
    name: str
    node: str
    flow_t_h: float
    heat_gcal_h: float
    supply_c: float | None
    return_c: float | None
    head_bar: float | None
    # What takes up the head that it does not need: so many in a row, of this bore.
    orifice_mm: float | None
    orifices: int


class SourceState(Schema):
    node: str
    flow_t_h: float
    makeup_t_h: float
    supply_c: float
    return_c: float | None
    supply_bar: float | None
    return_bar: float | None
    heat_gcal_h: float


class Finding(Schema):
    kind: FindingKind
    # One of the two.
    node: str = ""
    section: str = ""
    note: Note


class RegimeResult(Schema):
    # Why this state cannot exist. Empty unless `shows_impossible`.
    faults: list[Note]
    source: SourceState
    more_sources: list[SourceState]
    # The least at the source that gives every consumer of a set flow what it needs.
    needed_head_bar: float | None
    # At rest, above the same level as the heights: enough to keep the highest building full.
    static_head_m: float
    consumed_gcal_h: float
    insulation_gcal_h: float
    leakage_gcal_h: float
    leak_t_h: float
    findings: list[Finding]
    warnings: list[Note]
    nodes: dict[str, NodeState]
    sections: dict[str, SectionState]
    consumers: list[ConsumerState]
