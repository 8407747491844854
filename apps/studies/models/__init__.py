from apps.studies.models.audit import Audit
from apps.studies.models.consumer import Consumer
from apps.studies.models.prices import RelayingPrice

__all__ = ["Audit", "Consumer", "RelayingPrice"]
