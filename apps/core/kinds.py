from apps.core.models import Role, Supplier
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession

TAX_ID_HEADERS = "ИНН | ЄДРПОУ | код ЄДРПОУ | ЕГРПОУ | ІПН | РНОКПП | INN | tax id"


def party_columns() -> list[Column]:
    return [
        Column("address", headers="юридический адрес | юридична адреса"),
        Column("bank_name", headers="наименование банка | название банка | назва банку"),
        Column("bank_code", headers="БИК | МФО | BIC"),
        Column("bank_account", headers="расчетный счет | счет | р/с | рахунок | розрахунковий рахунок | IBAN"),
        Column("signer", headers="подписывает | підписує"),
        Column("tax_code", headers="КПП | KPP | номер платника ПДВ"),
        Column("bank_correspondent", headers="к/с | корсчет | корр. счет"),
    ]


def load_supplier(session: ImportSession, row: Row) -> None:
    session.upsert(Supplier, {}, row.values)


SUPPLIER = Kind(
    name="supplier",
    model=Supplier,
    roles=[Role.ADMINISTRATOR],
    list_route="supplier",
    load_row=load_supplier,
    columns=[
        Column(
            "name",
            required=True,
            headers="наименование | название | организация | поставщик | постачальник | найменування",
        ),
        Column("tax_id", required=True, headers=TAX_ID_HEADERS),
        *party_columns(),
        Column("city"),
        Column("contacts"),
    ],
)
