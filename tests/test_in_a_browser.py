"""Both jobs in Chromium, against a real server and a real worker."""

import os
import re
from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect, sync_playwright

from apps.calculation.months import add_months
from apps.core.countries import COUNTRIES
from tests.helpers import PASSWORD, assert_wholly_signed, pdf_text, program
from tests.season import TABLES

pytestmark = [pytest.mark.process, pytest.mark.browser]
PHONE = {"width": 360, "height": 740}
ACCOUNT = "40702810600000000001"
JOB_MS = 120_000
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def visit():
    """Opens an address in a fresh browser profile. Any script or policy error fails the test."""
    problems = []
    chromium = program(os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)

        def open_page(url, username=None, password=PASSWORD, locale="en", **options):
            page = browser.new_context(locale=locale, **options).new_page()
            page.on("console", lambda message: message.type == "error" and problems.append(message.text))
            page.on("pageerror", problems.append)
            page.goto(url)
            if username:
                page.fill("[name=username]", username)
                page.fill("[name=password]", password)
                page.click("main button")
            return page

        yield open_page
    assert problems == []


def click(page, name):
    page.locator("a, button").get_by_text(name, exact=True).filter(visible=True).first.click()


def fill(page, button="Save", **values):
    for name, value in values.items():
        field = page.locator(f"[name={name}]")
        field.select_option(label=value) if field.evaluate("e => e.tagName") == "SELECT" else field.fill(str(value))
    click(page, button)


def add_under(page, panel, **values):
    page.locator("section", has=page.get_by_role("heading", name=panel)).get_by_role(
        "link", name="Add", exact=True
    ).click()
    fill(page, **values)
    expect(page.get_by_role("status")).to_have_text("Saved.")


def upload(page, address, kind, path):
    page.goto(f"{address}/import/{kind}/")
    page.set_input_files("[name=file]", path)
    click(page, "Preview")


def download(page, label="Download the signed PDF"):
    with page.expect_download() as started:
        click(page, label)
    assert_wholly_signed(started.value.path())
    return pdf_text(started.value.path())


def accept(visit, link, **options):
    page = visit(link, **options)
    fill(page, new_password1=PASSWORD, new_password2=PASSWORD)
    return page


@pytest.fixture
def empty_portal(portal, visit):
    portal.run("init")
    portal.run("create-admin", "boss", stdin=PASSWORD)
    address = portal.serve()
    admin = visit(address, "boss")
    click(admin, "Supplier")
    fill(admin, name="Test Heat", tax_id="0000000018", bank_name="Bank", bank_code="040000999", bank_account=ACCOUNT)
    return address, admin


def test_from_an_empty_database_and_a_new_contract_to_a_paid_and_reconciled_month(empty_portal, portal, visit):
    address, staff = empty_portal
    month = add_months(date.today(), -1)
    opened_on = add_months(month, -1).replace(day=21)
    for register, values in {"Sources": {"name": "North"}, "Tariffs": {"name": "Main"}}.items():
        click(staff, register)
        click(staff, "Add")
        fill(staff, **values)
    add_under(staff, "Prices", starts_on="2020-01-01", price="1 500,50")
    click(staff, "Subscribers")
    click(staff, "Add")
    fill(staff, name="Alpha")
    click(staff, "Invite")
    fill(staff, "Invite", email="alpha@example.test")
    link = staff.inner_text("#one-time-link")
    click(staff, "Done")
    add_under(staff, "Contracts", number="A-1", tariff="Main", starts_on="2020-01-01")
    contract_url = staff.url
    add_under(staff, "Volumes by month", gcal_01="55,5", ceiling="900 000")
    staff.goto(contract_url)
    add_under(staff, "Supply points", code="P1", source="North", heating_gcal_h="0,2")
    add_under(staff, "Meters", serial="0042", digits=4, admitted_on="2020-01-01", verified_until="2090-01-01")
    add_under(staff, "Readings", date=opened_on, energy="9 980,5")

    staff.goto(contract_url)
    click(staff, "Terms")
    fill(staff, pay_by_day=20)
    click(staff, "Preview and sign")
    click(staff, "Sign and activate")
    assert re.search(r"Alpha .* до 20-го числа .* 55,500", download(staff))
    click(staff, "Two-party acts")
    click(staff, "Add")
    staff.select_option("[name=point]", label="P1")
    staff.select_option("[name=kind]", label="Agreed change of quantity")
    fill(staff, gcal="-2", starts_on=month, ends_on=month)
    expect(staff.locator(".page-head h1")).to_contain_text("Two-party act no. 1")

    click(staff, "Month close")
    staff.click(f"a[href$='/{month:%Y-%m}/']")
    expect(staff.locator("main")).to_contain_text(re.compile("no heating season|not over yet"))

    phone = accept(visit, link, viewport=PHONE)
    click(phone, "Submit a reading")
    fill(phone, "Submit a reading", energy="9000", date=month.replace(day=21))
    expect(phone.get_by_role("alert")).to_contain_text("does not run back")
    phone.set_input_files("[name=report]", portal.file("report.txt", f"Дата|Qо, Гкал|ВНР\n{month:%d/%m/%y}|1,25|24\n"))
    fill(phone, "Submit a reading", energy="20,5")
    expect(phone.get_by_role("status")).to_contain_text("attached and read")
    expect(phone.locator("#archive")).to_contain_text("1.250")
    expect(phone.get_by_role("alert")).to_contain_text("passed zero, the use is 40 Gcal")
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    phone.check("[name=confirmed]")
    click(phone, "Submit a reading")
    expect(phone.get_by_role("status").first).to_contain_text("accepted")

    staff.reload()
    click(staff, "Close the month and issue the acts")
    expect(staff.locator(".page-head h1")).to_contain_text("Closed", timeout=JOB_MS)
    phone.reload()
    phone.get_by_text("Act no. 1", exact=True).first.click()
    expect(phone.locator("main")).to_contain_text("Meter 0042 passed zero")
    assert "57 019,00" in download(phone)  # (40 − 2) × 1500.50
    click(phone, "Accept")
    expect(phone.locator(".page-head h1")).to_contain_text("Accepted")
    click(phone, "Invoice no. 1")
    phone.wait_for_function("() => document.querySelector('.code').naturalWidth > 0")
    total = Decimal("57019") * (100 + max(COUNTRIES["RU"].vat_percent.items())[1]) / 100

    document = f"Номер=5\nСумма={total}\nПолучательСчет={ACCOUNT}\nДатаПоступило={date.today():%d.%m.%Y}\n"
    document += f"НазначениеПлатежа={phone.inner_text('.purpose')}\n"
    statement = f"1CClientBankExchange\nРасчСчет={ACCOUNT}\nСекцияДокумент=\n{document}КонецДокумента\nКонецФайла"
    upload(staff, address, "payments", portal.file("kl_to_1c.txt", statement))
    click(staff, "Confirm the import")
    staff.goto(contract_url)
    click(staff, "Account and use")
    click(staff, "Reconciliation act")
    fill(staff, "Issue", first_day=month)

    phone.goto(address)
    expect(phone.locator(".figures")).to_contain_text(re.compile(r"To pay, RUB\s*0.00"))
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    click(phone, "Reconciliation act no. 1")
    assert "задолженности у сторон нет" in download(phone)
    click(phone, "Accept")
    staff.reload()
    expect(staff.locator(".page-head h1")).to_contain_text("Accepted")


def test_the_annual_job_from_an_empty_database(empty_portal, portal, visit):
    address, staff = empty_portal
    for kind in ("sources", "climate"):
        upload(staff, address, kind, portal.file(f"{kind}.csv", TABLES[kind]))
        click(staff, "Confirm the import")
    pipes = "Участок;Труба;Длина, м;Прокладка\nК – ТК1;200;100;канальная\nТК-1 – Дом;50;900;надземная\n"
    upload(staff, address, "sections", portal.file("pipes.csv", pipes))
    fill(staff, "Read the file again", given_network="Town", given_year=2005, header_1="DN of both pipes, mm")
    expect(staff.locator("main")).to_contain_text("Names that may be one node")
    click(staff, "Confirm the import")
    click(staff, "Open the register")
    click(staff, "Town")
    click(staff, "Network check")
    click(staff, "Merge")
    click(staff, "Save")
    expect(staff.locator("main")).to_contain_text("nothing to doubt")
    click(staff, "Town")
    click(staff, "Calculate losses")
    fill(staff, "Calculate losses", source="North", year=2025)
    expect(staff.locator(".page-head h1")).to_have_text("Town, 2025", timeout=JOB_MS)
    staff.wait_for_function("() => document.querySelector('.chart').naturalWidth > 0")
    click(staff, "Show to the regulator")
    staff.locator("th").get_by_role("link", name="DN, mm").click()
    staff.locator("tbody a").first.click()
    expect(staff.locator("main")).to_contain_text("Table 4.1, DN 50")
    click(staff, "Open the section")
    click(staff, "Town")
    click(staff, "Diagram and relaying")
    pipe = staff.locator(".diagram path").first.bounding_box()
    staff.mouse.click(pipe["x"] + pipe["width"] / 2, pipe["y"] + pipe["height"] / 2)
    expect(staff).to_have_url(re.compile(r"/sections/\d+/$"))

    click(staff, "Town")
    add_under(staff, "Consumers", node="Дом", heating_gcal_h="0,05")
    click(staff, "Town")
    click(staff, "Pressures and flows")
    click(staff, "Edit the network")
    fill(staff, inlet="К")
    click(staff, "Pressures and flows")
    expect(staff.locator("main")).to_contain_text("Piezometric graph: К → Дом")
    click(staff, "Study a connection")
    house = {"name": "School", "starts_on": "2030-09-01", "node": "ТК-1", "heating_gcal_h": "0,2", "length_m": 40}
    fill(staff, **house, route_price_m=9000, heat_price_gcal=2000, water_price_t=30)
    click(staff, "Sign")
    assert re.search("School .* Здание можно подключить", download(staff))

    click(staff, "Users")
    click(staff, "Add")
    fill(staff, username="watcher", role="Regulator")
    click(staff, "Make a link to set the password")
    assert "ТК-1 – Дом" in download(accept(visit, staff.inner_text("#one-time-link")))


@pytest.mark.outside_ci
def test_the_demo_prints_its_sign_ins_and_has_a_month_to_close(portal, visit):
    address = portal.serve("--demo")
    password = re.search(r"password (\S+)", portal.server.log.read_text())[1]
    clerk = visit(address, "clerk", password, locale="uk")
    clerk.get_by_text("Наступний місяць до закриття").click()
    expect(clerk.locator("main")).to_contain_text("повідомив про несправність")
    subscriber = visit(address, "subscriber", password, locale="ru", viewport=PHONE)
    subscriber.get_by_text("Акт №").first.click()
    assert "Демонстрационный документ" in download(subscriber, "Скачать подписанный PDF")
    regulator = visit(address, "regulator", password)
    regulator.locator("main a[href*='/cases/']").first.click()
    assert re.search(r"Природный газ .* Щепа", download(regulator))


def test_from_an_empty_boiler_house_to_the_regulators_download(empty_portal, portal, visit):
    address, staff = empty_portal
    for kind in ("sources", "climate", "sections"):
        upload(staff, address, kind, portal.file(f"{kind}.csv", TABLES[kind]))
        click(staff, "Confirm the import")
    for link in ("Open the register", "Town", "Edit"):
        click(staff, link)
    fill(staff, source="North")
    click(staff, "Fuels")
    click(staff, "Add")
    fill(staff, name="Gas", kind="Natural gas")
    click(staff, "Tariff submissions")
    click(staff, "Add")
    fill(staff, name="Heat", year=2025, electricity_price="5,5")
    case_url = staff.url

    def mend(gap, **values):
        staff.goto(case_url)
        staff.get_by_text(gap).click()
        fill(staff, **values)

    mend("It has no contracts", **{f"sales_gcal_{month}": 100 for month in range(1, 13)})
    mend("neither a boiler house", heating_gcal_h="0,5")
    mend("no working boilers", name=1, type="КСВа-1,0", fuel="Gas", installed_in=2020)
    mend("no certificate", number="7", date="2024-06-01", calorific_kcal=8400)
    mend("It has no price", price="8 000")
    totals = {"output_gcal": 1500, "own_needs_gcal": 90, "loss_gcal": 1, "reference_fuel_t": 300}
    mend("actual figures of 2024", **totals, production_kwh=0, transport_kwh=0)
    staff.goto(case_url)
    staff.get_by_text("no electrical equipment").click()
    staff.select_option("[name=kind]", label="Network pump")
    expect(staff.locator("main")).to_contain_text("The method gives 0.85 to 0.92")
    fill(staff, name="Pump", head=30)

    staff.goto(case_url)
    click(staff, "Calculate")
    expect(staff.locator(".page-head h1")).to_contain_text("Calculated", timeout=JOB_MS)
    mend("Give the cause and a measure", cause="Soot", measure="1.1.8 Clean the heating surfaces")
    staff.goto(case_url)
    click(staff, "Sign and submit")
    click(staff, "Sign and submit")
    expect(staff.locator(".page-head h1")).to_contain_text("Signed and submitted", timeout=JOB_MS)

    click(staff, "Users")
    click(staff, "Add")
    fill(staff, username="watcher", role="Regulator")
    click(staff, "Make a link to set the password")
    regulator = accept(visit, staff.inner_text("#one-time-link"))
    click(regulator, "Heat, 2025")
    assert re.search(r"Обоснование тарифа № 1 .* Приказ № 325 .* Soot .* формула 42", download(regulator))
    fill(regulator, "Add a remark", text="Why soot?")
    staff.goto(case_url)
    expect(staff.locator("main")).to_contain_text("Why soot?")
