"""Calculating a connection study from the register, signing it, and accepting it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext

from apps.boilerhouses.models import Boiler
from apps.calculation.connection.study import ConnectionInput, ConnectionResult, connection_study, pipe_size
from apps.calculation.connection.substation import House
from apps.calculation.insulation import channel_for
from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.notes import Note
from apps.calculation.pipes import outer_mm
from apps.calculation.regime.water import W_PER_GCAL_H
from apps.contracts.models import Contract, Point, Subscriber
from apps.core.models import Installation, Record, User
from apps.core.records import as_stored, save_record
from apps.documents.issuing import Issuer
from apps.networks.models import Laying, Node, Section
from apps.studies.connection.report import STUDY
from apps.studies.models import Connection, Consumer, Part
from apps.studies.regime.gathering import BAR_PER_M, Mode, Model, checked

QUIET_M_S, LOUD_M_S = 3, 5
# For the size of the channel, before the thickness is known.
USUAL_INSULATION_MM = 100
LIFE = ("route_price_m", "heat_price_gcal", "water_price_t", "days_a_year", "years", "failures_km_year")


def _norm_w_m(model: Model, dn: int) -> float:
    """The country's, for both pipes at their mean temperatures, without the factor for fittings."""
    section = {"name": "", "dn": dn, "length_m": 1, "laying": "channel", "year": model.day.year}
    losses = calculate_network(
        LossInput.model_validate({"method": model.method, "periods": model.plan.periods, "sections": [section]})
    )
    norms = sum(np.average(each.norms, weights=losses.hours[0]) for each in losses.norms.values())
    return round(float(norms * losses.method.gcal_per_norm_m_h * W_PER_GCAL_H), 1)


def _insulation(study: Connection, model: Model, dn: int) -> dict[str, Any]:
    mean = model.losses.method.conditions.mean(year_round=True)
    sizes = channel_for((outer_mm(dn) + 2 * USUAL_INSULATION_MM) / 1000)
    return dict(zip(("channel_width_m", "channel_height_m", "depth_m"), sizes, strict=True)) | {
        "insulation_w_m_k": study.insulation_w_m_k,
        "norm_w_m": study.norm_w_m or _norm_w_m(model, dn),
        "ambient_c": round(float(mean.ground_c[0]), 1) if study.ambient_c is None else study.ambient_c,
        **{name: round(float(getattr(mean, name)[0]), 1) for name in ("supply_c", "return_c")},
    }


def _source_gcal_h(model: Model) -> float | None:
    """Only where its boilers serve this network alone."""
    if model.feeds or model.source.network_set.count() > 1:
        return None
    boilers = Boiler.objects.filter(site__source=model.source, state=Boiler.State.WORKING).select_related("fuel")
    return (
        sum(float(each.terms(model.day.year)["rated_gcal_h"]) for each in boilers.prefetch_related("repairs")) or None
    )


def calculate(study: Connection) -> tuple[ConnectionInput, ConnectionResult, list[Note]]:
    """On a day when all accepted connections are there, so that no capacity is promised twice."""
    latest = study.network.connections.exclude(accepted_on=None).aggregate(day=Max("starts_on"))["day"]
    model = Model(study.network, max(study.starts_on, latest or study.starts_on))
    network, graph, source = (
        model.regime(Mode.DESIGN).model_copy(update={"shows_impossible": False}),
        model.graph,
        model.source,
    )
    own = {
        name: getattr(study, name)
        for name in ("name", "heating_gcal_h", "hot_water_gcal_h", "heating_supply_c", "heating_return_c")
    }
    own |= {
        "supply_c": graph.supply_design_c,
        "return_c": graph.return_design_c,
        "valve_m_s": QUIET_M_S if study.must_be_quiet else LOUD_M_S,
    }
    house = checked(House, own | {name: getattr(source, name) for name in ("summer_supply_c", "summer_return_c")})
    terms = {
        "network": network,
        "node": study.node.name,
        "house": house,
        "source_gcal_h": _source_gcal_h(model),
        "insulation": _insulation(study, model, study.dn or pipe_size(house, network.most_pa_m)),
        "design_air_c": graph.design_air_c,
        "catalogue": list(Part.objects.values("kind", "name", "dn", "kvs", "price")),
        "life": {name: getattr(study, name) for name in LIFE},
    }
    data = checked(
        ConnectionInput, terms | {name: getattr(study, name) for name in ("length_m", "dn", "height_m", "short_leg_m")}
    )
    return data, connection_study(data), model.notes


def details(study: Connection, notes: list[Note]) -> dict[str, Any]:
    return {
        "study": as_stored(study, ["name", "network", "starts_on"]),
        "assumptions": [note.model_dump() for note in notes],
    }


def sign(study: Connection, user: User) -> None:
    """Its PDF is made at the first download."""
    if study.document_id:
        return
    data, result, notes = calculate(study)
    with transaction.atomic():
        issuer = Issuer(STUDY)
        if not Connection.objects.get(pk=study.pk).document_id:
            study.document = issuer.issue(data, result, details(study, notes))
            save_record(study, user)


def _subscriber(name: str, tax_id: str) -> Subscriber:
    return Subscriber.objects.filter(name=name, tax_id=tax_id).first() or Subscriber(name=name, tax_id=tax_id)


def _objections(result: ConnectionResult) -> set[tuple[str, str]]:
    return {(each.kind, each.note.values["name"]) for each in result.findings}


@transaction.atomic
def accept(study: Connection, user: User, given: Mapping[str, Any]) -> None:
    """What is built is what was signed, if the network has not become worse for it since."""
    Installation.lock()
    study.refresh_from_db()
    if study.accepted_on or not study.document:
        raise ValidationError(gettext("Only a signed study can be accepted, and only once."))
    signed, now = ConnectionResult.model_validate(study.document.content["result"]), calculate(study)[1]
    if faults := signed.faults or now.faults:
        raise ValidationError([note.text for note in faults])
    if _objections(now) - _objections(signed):
        raise ValidationError(gettext("The network has changed since the study was signed. Add another."))
    if not (signed.is_feasible or given.get("despite_findings")):
        raise ValidationError(
            {"despite_findings": gettext("The study has findings. Tick this to accept it all the same.")}
        )

    def saved(record: Any) -> Any:
        assert isinstance(record, Record)
        save_record(record, user)
        return record

    network, day, name = study.network, study.starts_on, study.name
    node = saved(
        Node(network=network, name=name, height_m=study.node.height_m if study.height_m is None else study.height_m)
    )
    pipes = {
        f"{side}_{field}": value
        for side in ("supply", "return")
        for field, value in (("dn", signed.dn), ("length_m", study.length_m))
    }
    pipes |= {"insulation_mm": Decimal(signed.insulation.thickness_mm), "insulation_w_m_k": study.insulation_w_m_k}
    saved(
        Section(
            network=network,
            name=f"{study.node} – {name}",
            start=study.node,
            end=node,
            laying=Laying.CHANNEL,
            year=day.year,
            in_service_from=day,
            **pipes,
        )
    )
    subscriber = saved(_subscriber(given["subscriber"], given["tax_id"]))
    contract = saved(
        Contract(
            number=given["number"],
            subscriber=subscriber,
            tariff=given["tariff"],
            starts_on=day,
            status=Contract.Status.DRAFT,
        )
    )
    loads = {"heating_gcal_h": study.heating_gcal_h, "hot_water_gcal_h": given["hot_water_gcal_h"]}
    study.point = saved(
        Point(code=given["code"], contract=contract, source_id=network.source_id or 0, address=name, **loads)
    )
    needed_m = max(each.needed_bar for each in signed.controls) / BAR_PER_M
    saved(
        Consumer(
            network=network,
            node=node,
            point=study.point,
            needed_head_m=Decimal(f"{needed_m:.2f}"),
            flow_t_h=Decimal(f"{signed.flow_t_h:.3f}"),
        )
    )
    study.accepted_on = timezone.localdate()
    saved(study)
