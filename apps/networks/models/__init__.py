from apps.networks.models.losses import LossMethod, LossRun, SectionLoss
from apps.networks.models.pipes import Insulation, Laying, Network, Node, Section

__all__ = ["Insulation", "Laying", "LossMethod", "LossRun", "Network", "Node", "Section", "SectionLoss"]
