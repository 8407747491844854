from apps.networks.models.losses import LossMethod, LossRun, SectionLoss
from apps.networks.models.norms import Factors, Norm, NormTable
from apps.networks.models.pipes import Insulation, Laying, Network, Node, Section

__all__ = [
    "Factors",
    "Insulation",
    "Laying",
    "LossMethod",
    "LossRun",
    "Network",
    "Node",
    "Norm",
    "NormTable",
    "Section",
    "SectionLoss",
]
