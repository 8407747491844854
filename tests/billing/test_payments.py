from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.billing.closing import close_month
from apps.billing.models import Entry, Payment
from apps.billing.money.ledger import Account
from apps.billing.payments.matching import match_payment
from apps.billing.payments.statement import parse_statement
from apps.contracts.models import Contract
from apps.core.banks import russian_payment_code
from apps.core.tabular.cells import TableError
from tests.helpers import export, key_of, load, refusal_of, rows_of, said
from tests.season import DECEMBER, JANUARY

OURS, THEIRS = "40702810000000000002", "40702810000000000777"
ALPHA, BETA = "0000000025", "0000000032"


def document(number=1, amount="100.00", tax_id=ALPHA, purpose="За тепло", payer=THEIRS, payee=OURS, day="20.01.2025"):
    return (
        f"СекцияДокумент=Платежное поручение\nНомер={number}\nДата=19.01.2025\nСумма={amount}\nПлательщикСчет={payer}\n"
        f"ПлательщикИНН={tax_id}\nПолучательСчет={payee}\nДатаПоступило={day}\nНазначениеПлатежа={purpose}\nКонецДокумента\n"
    )


def statement(*documents, account=OURS, more=""):
    return f"1CClientBankExchange\nКодировка=Windows\nРасчСчет={account}\n{more}{''.join(documents)}КонецФайла\n"


def payments():
    return [(row["number"], row["amount"], row["contract"]) for row in rows_of(export("payments"))]


purposes = st.text("абвЁ№=,. 0Az-", min_size=1).map(lambda text: " ".join(text.split())).filter(bool)


@given(
    st.lists(st.tuples(st.decimals("0.01", 10**9, places=2), purposes), max_size=4),
    st.sampled_from(["cp1251", "cp866", "utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\n\r\n"]),
    st.sampled_from(".,"),
)
def test_a_statement_reads_the_same_however_the_bank_writes_it(rows, encoding, line_end, mark):
    text = statement(*(document(amount=f"{amount:f}".replace(".", mark), purpose=purpose) for amount, purpose in rows))
    found = parse_statement(text.replace("\n", line_end).encode(encoding))
    assert ([(each.money("Сумма"), each.purpose) for each in found.documents], found.accounts) == (rows, [OURS])


@given(st.data())
def test_a_statement_cut_short_anywhere_is_refused(data):
    content = statement(document(), document(2)).encode("cp1251")
    with pytest.raises(TableError):
        parse_statement(content[: data.draw(st.integers(20, len(content) - 2))])


def test_only_incoming_payments_are_taken_and_never_twice(season):
    documents = [
        document(),
        document(2, tax_id="0000099991"),
        document(3, payer=OURS, payee=THEIRS),
        document(1, tax_id=BETA),
    ]
    assert load("payments", statement(*documents[:2]).encode("cp866")).created == 2
    report = load("payments", statement(*documents, documents[0]).encode("cp1251"))
    assert (report.created, "in the file twice" in said(report.warnings)) == (1, True)
    assert payments() == [("1", "100.00", "A"), ("2", "100.00", ""), ("1", "100.00", "B")]
    again = load("payments", export("payments"))
    assert (again.errors, again.unchanged, Entry.objects.count()) == ([], 3, 2)


def test_a_ukrainian_statement_with_a_split_purpose(season):
    text = document(amount="1250,50", purpose="").replace("ПлательщикИНН", "ПлательщикОКПО")
    load(
        "payments", statement(text.replace("КонецД", "НазначениеПлатежа1=За тепло\nНазначениеПлатежа2=у січні\nКонецД"))
    )
    assert Payment.objects.values_list("amount", "purpose", "contract__number").get() == (
        Decimal("1250.5"),
        "За тепло у січні",
        "A",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (statement(document(), account=THEIRS), f"someone else's account, {THEIRS}"),
        (statement(document(), document(2, amount="1O0")), "row 14, column amount"),
        (statement(document(amount="-5")), "greater than or equal"),
        (statement(document(amount="1.005")), "not a sum of money"),
        (statement(document(day="31.02.2025")), "column date"),
        (statement(document().replace("КонецДокумента\n", ""), document(2)), "line 4 has no end"),
    ],
)
def test_a_bad_statement_is_refused_whole_with_its_cause(season, text, cause):
    assert cause in said(load("payments", text).errors)
    assert payments() == []


def test_documents_that_miss_the_banks_own_total_give_a_warning(season):
    balance = f"СекцияРасчСчет\nРасчСчет={OURS}\nВсегоПоступило=250.00\nКонецРасчСчет\n"
    assert "250.00, but its incoming documents add up to 100.00" in said(
        load("payments", statement(document(), more=balance)).warnings
    )


def test_a_payment_entered_by_hand_is_recognised_in_the_statement(season, clerk):
    by_hand = {"number": "001", "date": "2025-01-20", "amount": "100", "contract": key_of("A"), "purpose": "by phone"}
    clerk.post("/payments/add/", by_hand)
    assert "already recorded" in refusal_of(clerk.post("/payments/add/", by_hand))
    clerk.post("/payments/add/", by_hand | {"number": "2", "date": "2025-01-19"})
    load("payments", statement(document(), document(2)))
    assert payments() == [("001", "100.00", "A"), ("2", "100.00", "A"), ("2", "100.00", "")]
    assert "may be the same as" in Payment.objects.get(contract=None).remark


@pytest.mark.parametrize(
    ("purpose", "tax_id", "contract"),
    [
        ("по дог. N Т-1, НДС 20%", "", "Т-1"),
        ("по договору T-1от 01.01.24", ALPHA, "Т-1"),  # a Latin T
        ("по договору №т1", ALPHA, "Т-1"),
        ("по договору Т-1/2", ALPHA, "Т-1/2"),
        ("по договору Т-1/3", "", None),
        ("по договору Т-11", "", None),
        ("за тепло, НДС 20%", "", None),
        ("по договору № 20", "", "20"),
        ("за тепло", ALPHA, None),
        ("по договорам Т-1 и Т-1/2", ALPHA, None),
        ("по договору Т-1", BETA, None),
        ("за тепло", "40", "C"),
    ],
)
def test_matching_takes_only_what_is_sure(season, purpose, tax_id, contract):
    rows = f"Т-1,Alpha,{ALPHA}", f"Т-1/2,Alpha,{ALPHA}", f"20,Beta,{BETA}"
    load(
        "contracts",
        "contract,subscriber,tax_id,starts_on,tariff\n" + "".join(f"{row},2024-01-01,Main\n" for row in rows),
    )
    found = match_payment(Payment(purpose=purpose, payer_tax_id=tax_id)).contract
    assert (found and found.number) == contract


@pytest.mark.parametrize(
    "purpose", ["Оплата по счёту № 4 от 03.02.2025", "за январь 2025 г.", "за 01.2025", "Оплата за рахунком №4"]
)
def test_a_payment_that_names_its_invoice_or_month_leaves_the_older_debt(season, unsigned, purpose):
    close_month(DECEMBER, None)
    close_month(JANUARY, None)
    load("payments", statement(document(amount="135000", purpose=purpose, day="20.02.2025")))
    assert [debt.unpaid for debt in Account.of(Contract.objects.get(number="A")).settlement.debts] == [96_000, 600]


def test_the_queue_splits_moves_and_sets_aside(season, clerk):
    load("payments", statement(document(tax_id="")))
    url = f"/payments/{Payment.objects.get().pk}/"
    part = {"contract": key_of("A"), "amount": "40", "seen_unmatched": "100"}
    clerk.post(f"{url}match/", part)
    assert "not left to match" in refusal_of(clerk.post(f"{url}match/", part))
    clerk.post(f"{url}set-aside/", {"reason": "Rent."})
    assert Payment.objects.values_list("state", "unmatched").get() == ("set-aside", 60)
    clerk.post(f"{url}unmatch/", {"reason": "Wrong."})
    clerk.post(f"{url}match/", {"contract": key_of("B"), "amount": "100"})
    assert [Account.of(each).settlement.balance for each in Contract.objects.all()] == [0, -100, 0]
    assert payments() == [("1", "100.00", "B")]


def test_the_payment_code_has_the_standards_fields_in_order():
    supplier = {
        "name": "A|B",
        "bank_account": "40702-810",
        "bank_name": "Банк",
        "bank_code": "04",
        "bank_correspondent": "",
    }
    supplier |= {"tax_id": "77", "tax_code": ""}
    assert russian_payment_code(supplier, Decimal("10.05"), "За тепло") == (
        "ST00012|Name=A/B|PersonalAcc=40702810|BankName=Банк|BIC=04|CorrespAcc=0|PayeeINN=77|Purpose=За тепло|Sum=1005"
    )
    assert russian_payment_code(supplier | {"bank_code": ""}, Decimal(1), "") is None
