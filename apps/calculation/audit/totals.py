"""The calculator `actual-losses`: the method's conditions, the whole network's loss, and its year."""

import math
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.audit import schema
from apps.calculation.audit.norms import Norms, annual_norms
from apps.calculation.audit.schema import GROUPS, AuditInput, AuditResult, ConsumerLoss, GroupLoss, MonthLoss, Range
from apps.calculation.audit.supply import WATTS_PER_T_H_C, Error, Measurement, SupplyLoss
from apps.calculation.losses.schema import SectionWarning
from apps.calculation.norms.tables import WATTS_PER_KCAL_H, Array
from apps.calculation.notes import CalculationError, Note, Phrase

GJ_PER_GCAL = 4.1868
# Of the source's flow. With every consumer metered, more than this should not go missing.
UNEXPLAINED_FLOW = 0.05

TOO_SHORT = Phrase("audit.too-short", gettext_noop("The period has {hours} hours. The method needs at least 240."))
TOO_FEW = Phrase(
    "audit.too-few",
    gettext_noop("Consumers with reliable meters: {metered} of {total}. The method needs 20 %, which is {needed}."),
)
DRIFT = Phrase(
    "audit.drift",
    gettext_noop(
        "Over the fill time, the source's supply was {before:1} °C before the period and {after:1} °C at its end. "
        "The method allows a difference of 5 °C."
    ),
)
NO_FLOW = Phrase("audit.no-flow", gettext_noop("The source sent no water in the period."))
NO_NORM = Phrase("audit.no-norm", gettext_noop("The supply pipes have no normative loss at the period's temperatures."))
FILL = Phrase(
    "audit.fill",
    gettext_noop("Formula 2.1: {water:1} t in the supply pipes / {flow:2} t/h = {hours:2} h to fill them."),
)
STEADY = Phrase(
    "audit.steady",
    gettext_noop("Over that time the source's supply was {before:1} °C before the period and {after:1} °C at its end."),
)
NORM = Phrase(
    "audit.norm",
    gettext_noop(
        "Formulas 3.1 to 3.20: at {supply:1} / {back:1} °C, with air at {air:1} °C and ground at {ground:1} °C, "
        "the supply pipes' norm is {norm:0} W. Tables Е.1 and Ж.1 serve to 1989, И.1 to М.1 to 1997, Н.1 to Р.1 to "
        "2003, and Order 325's after that."
    ),
)
NIGHT = Phrase(
    "audit.night",
    gettext_noop("Formulas 4.5 and 4.6: the leak is the make-up from 1:00 to 3:00, less night draw: {leak:3} t/h."),
)
REST = Phrase(
    "audit.rest",
    gettext_noop(
        "Formula 4.4: {source:2} − {metered:2} − 3/4 × {leak:3} = {rest:2} t/h goes to the consumers without meters, "
        "in proportion to their loads."
    ),
)
METERED = Phrase(
    "audit.metered",
    gettext_noop("Formulas 4.8 and 4.9: the water lost {loss:0} W on its way to the metered consumers."),
)
BY_DISTANCE = Phrase(
    "audit.by-distance",
    gettext_noop(
        "Formulas 4.10 to 4.19: the mains lose {rate:3} J/(kg·m), and each branch K times its norm. "
        "Approximations until the total moved by 5 % or less: {count}."
    ),
)
BY_TIME = Phrase(
    "audit.by-time", gettext_noop("Formulas 4.20 to 4.23: the water loses {rate:3} J/kg for each second of travel.")
)
RATIO = Phrase("audit.ratio", gettext_noop("Formula 4.17: K = {loss:0} / {norm:0} = {ratio:3}."))
SPLIT = Phrase(
    "audit.split",
    gettext_noop(
        "Formulas 4.24 to 4.42: each laying, the return pipes and each month lose K times their norm. "
        "The method does not tell one section from another, and leaves leakage out."
    ),
)
UNCHECKED_DRIFT = Phrase(
    "audit.unchecked-drift",
    gettext_noop("The supply temperature before the period is not given, so the 5 °C condition was not checked."),
)
FEEDS_NOBODY = Phrase(
    "audit.feeds-nobody",
    gettext_noop("Some sections lead to no consumer. Their norms count though no meter sees them, which lowers K."),
)
NEGATIVE_MAINS = Phrase(
    "audit.negative-mains",
    gettext_noop("The metered branches' losses exceed all that the meters saw, so the mains' come out negative."),
)
FLOW_LEFT_OVER = Phrase(
    "audit.flow-left-over",
    gettext_noop("Every consumer is metered, yet the flows differ from the source's by {rest:2} t/h."),
)
WITHIN_ERROR = Phrase(
    "audit.within-error",
    gettext_noop(
        "The water cooled by only {cooling:2} °C on average, under four times the thermometers' error. "
        "A period with less flow, such as summer, would give a surer result."
    ),
)


def needed_meters(consumers: int) -> int:
    return math.ceil(round(schema.LEAST_METERED_SHARE * consumers, 9))


def mean_of_last(values: Sequence[float] | Array, hours: float) -> float:
    """Over a time that need not be whole hours."""
    weights = np.clip(hours - np.arange(len(values)), 0, 1)[::-1]
    return float(np.average(values, weights=weights)) if hours else float(values[-1])


def _check_conditions(data: AuditInput) -> None:
    hours, metered = len(data.source.flow_t_h), sum(consumer.is_metered for consumer in data.consumers)
    faults = [TOO_SHORT(hours=hours)] if hours < schema.LEAST_HOURS else []
    if metered < (needed := needed_meters(len(data.consumers))):
        faults.append(TOO_FEW(metered=metered, total=len(data.consumers), needed=needed))
    if faults or not any(data.source.flow_t_h):
        raise CalculationError(*faults or [NO_FLOW()])


def _range(measurement: Measurement, errors: Iterable[Error]) -> Range:
    try:
        totals = [measurement.solve(measurement.data.variant, error).approximations_w[-1] for error in errors]
    except CalculationError:
        return Range(low=None, high=None)
    return Range(low=max(min(totals), 0) / measurement.norm_w, high=max(totals) / measurement.norm_w)


def _other_ratio(measurement: Measurement) -> float | None:
    try:
        other = measurement.solve("time" if measurement.data.variant == "distance" else "distance")
    except CalculationError:
        return None
    return other.approximations_w[-1] / measurement.norm_w


def _monthly_norms_gcal(data: AuditInput, norms: Norms) -> Array:
    """By month and group. K times these is formulas 4.34 to 4.41, without their division by the period's own."""
    year_round = np.array([section.year_round for section in data.sections])
    gcal = np.zeros((len(data.months), len(GROUPS)))
    for at, month in enumerate(data.months):
        watts = norms.at(month.supply_c, month.return_c, month.air_c, month.ground_c).sum(axis=1)
        by_group = np.bincount(norms.groups.astype(int), watts * (year_round | month.heating), len(GROUPS))
        gcal[at] = by_group * month.hours / WATTS_PER_KCAL_H / 1e6
    return gcal


def _warnings(measurement: Measurement, loss: SupplyLoss, norms: Norms) -> list[SectionWarning]:
    data, tree = measurement.data, measurement.tree
    found = dict(norms.warnings)
    unserved = [
        each.name
        for each in data.sections
        if each.pipe("supply") and not each.idle and not all(measurement.served.get(n) for n in (each.start, each.end))
    ]
    # A ring's far side leads to no consumer by the shortest way, yet carries water.
    has_rings = any(data.sections[row].start in tree for row in set(measurement.water_t) - set(tree.link.values()))
    if unserved and not has_rings:
        found[FEEDS_NOBODY()] = unserved
    rest = measurement.rest_t_h(Error())
    cooling_c = measurement.metered_w.sum() / WATTS_PER_T_H_C / measurement.metered_t_h.sum()
    plain = [
        (data.source.supply_before_c is None, UNCHECKED_DRIFT()),
        (loss.coefficient < 0, NEGATIVE_MAINS()),
        (
            measurement.is_metered.all() and abs(rest) > UNEXPLAINED_FLOW * measurement.source_t_h,
            FLOW_LEFT_OVER(rest=rest),
        ),
        (cooling_c < 4 * data.temperature_error_c, WITHIN_ERROR(cooling=cooling_c)),
    ]
    found |= {note: [] for applies, note in plain if applies}
    return [SectionWarning(note=note, sections=names) for note, names in found.items()]


def _fill_steps(measurement: Measurement) -> tuple[float, list[Note]]:
    source, water_t = measurement.data.source, sum(measurement.water_t.values())
    fill_h = water_t / measurement.source_t_h
    steps = [FILL(water=water_t, flow=measurement.source_t_h, hours=fill_h)]
    if source.supply_before_c is not None:
        ends = {"before": source.supply_before_c, "after": mean_of_last(source.supply_c, fill_h)}
        if abs(ends["before"] - ends["after"]) > schema.MOST_DRIFT_C:
            raise CalculationError(DRIFT(**ends))
        steps.append(STEADY(**ends))
    return fill_h, steps


def _steps(measurement: Measurement, loss: SupplyLoss) -> list[Note]:
    data, leak, total_w = measurement.data, measurement.leak_t_h, loss.approximations_w[-1]
    metered_t_h, rest = measurement.metered_t_h.sum(), measurement.rest_t_h(Error())
    by_distance = BY_DISTANCE(rate=loss.coefficient, count=len(loss.approximations_w))
    return [
        *([NIGHT(leak=leak)] if data.system == "open" else []),
        REST(source=measurement.source_t_h, metered=metered_t_h, leak=leak, rest=rest),
        METERED(loss=measurement.metered_w.sum()),
        by_distance if data.variant == "distance" else BY_TIME(rate=loss.coefficient),
        RATIO(loss=total_w, norm=measurement.norm_w, ratio=total_w / measurement.norm_w),
        SPLIT(),
    ]


def _consumers(measurement: Measurement, loss: SupplyLoss) -> list[ConsumerLoss]:
    return [
        ConsumerLoss(
            name=consumer.name or consumer.node,
            is_metered=consumer.is_metered,
            flow_t_h=(flow := loss.flows_t_h[at]),
            distance_m=measurement.distances_m[at],
            travel_s=None if loss.travel_s is None else loss.travel_s[at],
            cooling_c=loss.losses_w[at] / WATTS_PER_T_H_C / flow if flow else None,
            loss_w=loss.losses_w[at],
        )
        for at, consumer in enumerate(measurement.data.consumers)
    ]


def actual_losses(data: AuditInput) -> AuditResult:
    _check_conditions(data)
    norms, around = annual_norms(data), data.measured
    supply_c, return_c = float(np.mean(data.source.supply_c)), float(np.mean(data.source.return_c))
    norms_w = norms.at(supply_c, return_c, around.air_c, around.ground_c)
    norms_w[[section.idle for section in data.sections]] = 0
    measurement = Measurement(data, norms_w[:, 0])
    if measurement.norm_w <= 0:
        raise CalculationError(NO_NORM())
    fill_h, steps = _fill_steps(measurement)
    steps.append(
        NORM(supply=supply_c, back=return_c, air=around.air_c, ground=around.ground_c, norm=measurement.norm_w)
    )
    loss = measurement.solve(data.variant)
    ratio, monthly = loss.approximations_w[-1] / measurement.norm_w, _monthly_norms_gcal(data, norms)
    by_group = [norms_w[norms.groups == at].sum(axis=0) for at in range(len(GROUPS))]
    error_c, error_flow, both = data.temperature_error_c, data.flow_error_percent / 100, (-1, 1)
    corners = (Error(t * error_c, -t * error_c, a * error_flow, b * error_flow) for t, a, b in product(both, repeat=3))
    return AuditResult(
        variant=data.variant,
        hours=len(data.source.flow_t_h),
        fill_time_h=fill_h,
        source_flow_t_h=measurement.source_t_h,
        source_supply_c=supply_c,
        source_return_c=return_c,
        leak_t_h=measurement.leak_t_h,
        unmetered_flow_t_h=measurement.rest_t_h(Error()),
        metered_share=measurement.is_metered.mean(),
        norm_supply_w=measurement.norm_w,
        norm_return_w=norms_w[:, 1].sum(),
        supply_w=ratio * measurement.norm_w,
        return_w=ratio * norms_w[:, 1].sum(),
        total_w=ratio * norms_w.sum(),
        ratio_to_norm=ratio,
        other_variant_ratio=_other_ratio(measurement),
        approximations_w=loss.approximations_w,
        worst_case=_range(measurement, corners),
        source_thermometer=_range(measurement, (Error(source_c=sign * error_c) for sign in both)),
        groups=[
            GroupLoss(
                group=group,
                norm_supply_w=there,
                norm_return_w=back,
                supply_w=ratio * there,
                return_w=ratio * back,
                annual_gcal=ratio * gcal if data.months else None,
            )
            for group, (there, back), gcal in zip(GROUPS, by_group, monthly.sum(axis=0), strict=True)
        ],
        consumers=_consumers(measurement, loss),
        months=[
            MonthLoss(name=month.name, norm_gcal=gcal, gcal=ratio * gcal, gj=ratio * gcal * GJ_PER_GCAL)
            for month, gcal in zip(data.months, monthly.sum(axis=1), strict=True)
        ],
        annual_norm_gcal=monthly.sum() if data.months else None,
        annual_gcal=ratio * monthly.sum() if data.months else None,
        annual_gj=ratio * monthly.sum() * GJ_PER_GCAL if data.months else None,
        explanation=[*steps, *_steps(measurement, loss)],
        warnings=_warnings(measurement, loss, norms),
    )
