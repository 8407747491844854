from typing import Any

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from apps.boilerhouses.models import Source
from apps.boilerhouses.planning import missing_for_plan
from apps.calculation.temperature_graph import temperature_graph
from apps.core import charts
from apps.core.access import allow
from apps.core.models import STAFF

WARMEST_HEATED_C = 10


def source_context(_request: HttpRequest, source: Source) -> dict[str, Any]:
    return {"missing": missing_for_plan(source), "shows_graph": source.has_graph and source.seasons.exists()}


@allow(*STAFF)
def graph_chart(_request: HttpRequest, pk: int) -> HttpResponse:
    source = get_object_or_404(Source, pk=pk)
    season = source.seasons.first()
    if not (season and source.has_graph):
        raise Http404
    design_air_c = float(season.design_air_c)
    air_c = np.linspace(design_air_c, WARMEST_HEATED_C, 100).tolist()
    points = [temperature_graph(source.graph(design_air_c, each)) for each in air_c]
    series = {
        gettext("Supply"): [point.supply_c for point in points],
        gettext("Return"): [point.return_c for point in points],
    }
    return charts.svg_response(charts.lines(air_c, series, gettext("Outdoor air, °C"), "°C"))
