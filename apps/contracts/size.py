from apps.contracts.models import Contract

# Up to this many, a report over all contracts takes about a second.
FEW_CONTRACTS = 500


def has_few_contracts() -> bool:
    return not Contract.objects.order_by()[FEW_CONTRACTS:].exists()
