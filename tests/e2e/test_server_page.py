"""The server's page, in Chromium."""

import re
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from support.browser import Browser
from support.cupsd import Printer, wait_for
from support.labels import parse_png
from support.oracles import texts
from support.programs import SOURCE, check, render, render_bytes, run
from support.server import Server, zebra_status

MODEL = "zebra-zd421-203"
SHEET = SOURCE / "tests" / "sheets" / "samples" / "label-beside-receipt.pdf"
EMPTY = [False]


@pytest.fixture(scope="module")
def dock():
    printer = Printer(zebra_status(lambda: EMPTY[0]))
    yield printer
    printer.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory, dock):
    with Server(tmp_path_factory.mktemp("page"), dock=(MODEL, dock.uri)) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with Browser() as running:
        yield running


@pytest.fixture
def page(browser, server):
    browser.resize(1280, 800)
    browser.get(server.url)
    browser.await_text("#verdict", "1 label ready")
    yield browser
    browser.execute_script("localStorage.clear()")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def type_text(page, text):
    page.one("#text").send_keys(Keys.CONTROL, "a")
    page.one("#text").send_keys(text)


def test_the_label_follows_the_typing_dot_for_dot_and_a_fault_stops_printing(page):
    type_text(page, "[[ean13: 5901234123450]]")
    page.await_text("#faults", "check digit")
    assert not page.one("#print").is_enabled()
    page.label()
    page.one("#faults button").click()
    page.switch_to.active_element.send_keys("Tea [[qr: T-1]]")
    page.await_text("#symbols", "T-1")
    assert np.array_equal(parse_png(page.label()), render("Tea [[qr: T-1]]", model=MODEL)[0])
    assert "4 dots, 0.5 mm" in page.text_of("#symbols") and page.one("#print").is_enabled()


def test_a_job_is_printed_by_keyboard_alone(page, dock):
    def tab_to(name):
        for _ in range(30):
            if page.switch_to.active_element.get_attribute("id") == name:
                return page.switch_to.active_element
            ActionChains(page).send_keys(Keys.TAB).perform()
        raise AssertionError(f"the Tab key does not reach #{name}")

    tab_to("text").send_keys(Keys.CONTROL, "a")
    ActionChains(page).send_keys("[[qr: K]]").perform()
    tab_to("stock").send_keys("4 x 2")
    tab_to("copies").send_keys("3")
    page.await_text("#print", "Print 3 labels")
    ActionChains(page).key_down(Keys.CONTROL).send_keys(Keys.ENTER, Keys.ENTER).key_up(Keys.CONTROL).perform()
    page.await_text("#outcome", "3 labels sent")
    assert dock.take() == render_bytes("[[qr: K]]", "media=4x2in", model=MODEL, copies=3)
    page.await_text("#jobs", "Sent")


def test_a_dropped_sheet_shows_the_parts_that_were_taken(page):
    page.drop("carrier.pdf", SHEET.read_bytes())
    page.await_text("#sheet-caption", "taken from page 1")
    assert np.array_equal(parse_png(page.label()), render(SHEET, model=MODEL)[0])
    whole, part = page.one("#sheet-picture").rect, page.one("button.part").rect
    width = check(SHEET, "CropToLabel=Off")["parts"][0]["box"][2]
    shown = np.array([part["x"] - whole["x"], part["y"] - whole["y"]] * 2) + [0, 0, part["width"], part["height"]]
    assert shown * width / whole["width"] == pytest.approx(check(SHEET)["parts"][0]["box"], abs=3)


def test_a_template_is_kept_filled_in_and_paged_through(page):
    type_text(page, "{{name}} [[qr: {{code}}]]")
    page.one("#keep summary").click()
    page.one("#keep-name").send_keys("bin", Keys.ENTER)
    page.await_text("#fields", "code")
    page.one("#fields [name=name]").send_keys("Bolts", Keys.TAB, "]] B")
    page.await_text("#symbols", "]] B")
    assert texts(parse_png(page.label())) == ["]] B"]
    page.drop("bins.csv", b"name;code\nNuts;N-1\nPins;\nRods;R-3\n")
    page.await_text("#faults", "Row 2")
    page.drop("bins.csv", b"name;code\nNuts;N-1\nPins;P-2\nRods;R-3\n")
    page.await_text("#print", "Print 3 labels")
    for code in "P-2", "R-3":
        page.one("#next").click()
        assert texts(parse_png(page.label())) == [code] and code in page.text_of("#symbols")


@pytest.mark.parametrize("name, template", [("plain", "[[qr: {{serial}}]]"), ("owned", "{{owner}} [[qr: {{serial}}]]")])
def test_a_range_of_serial_numbers_makes_a_label_for_each(page, server, name, template):
    server.post("template", template, name=name)
    page.one("#tab-template").click()
    page.await_text("#template", name)
    Select(page.one("#template")).select_by_value(name)
    if "owner" in template:
        page.one("#fields input").send_keys("Lab 2")
    page.one("#serial").send_keys("A08..A11")
    page.await_text("#print", "Print 4 labels")


def test_names_and_data_stay_text(page):
    markup = "<img src=x id=planted><b>"
    Select(page.one("#printer")).select_by_value("preview")
    page.drop(f"{markup}.txt", f"[[qr: {markup}]] [[ean13: {markup}]]".encode())
    page.await_text("#faults", markup)
    page.drop(f"{markup}.txt", f"[[qr: {markup}]]".encode())
    page.await_text("#verdict", "ready")
    page.one("#print").click()
    for selector in "#jobs", "#symbols", "#file-name":
        page.await_text(selector, markup)
    assert page.execute_script("return document.querySelector('#planted')") is None


def test_out_of_labels_is_plain_to_see_on_a_phone(page):
    page.resize(360, 640, phone=True)
    EMPTY[0] = True
    page.one("#print").click()
    page.await_text("#alarm", "out of labels")
    EMPTY[0] = False
    assert "Out of labels" in page.text_of("#printer-state")
    page.one("#more summary").send_keys(Keys.ENTER)
    assert page.execute_script("return document.documentElement.scrollWidth") == 360
    for selector in "#print", "#alarm":
        box = page.execute_script("return arguments[0].getBoundingClientRect()", page.one(selector))
        assert 0 <= box["top"] and box["bottom"] <= 640 and box["height"] >= 44


@pytest.mark.parametrize("name", ["media", "printing"])
def test_saving_the_printers_settings_as_they_stand_changes_nothing(page, server, name):
    before = server.get("printers").json[0]
    page.get(f"{server.url}/dock/{name}")
    page.one("input[type=submit]").send_keys(Keys.ENTER)
    page.await_text("body", "Changes saved")
    assert all(server.get("printers").json[0][key] == before[key] for key in ("media", "options"))


def test_the_manuals_examples_print(browser, tmp_path):
    """The browser's example runs on a page of another origin."""
    (tmp_path / "shop").mkdir()
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "shop")) as shop:
        threading.Thread(target=shop.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{shop.server_port}"
        with Server(tmp_path, "--allow-origin", origin) as server:
            manual = (SOURCE / "doc" / "api.md").read_text().replace("http://127.0.0.1:8631", server.url)
            examples = dict(re.findall(r"```(\w+)\n(.*?)```", manual, re.S))
            run("sh", "-ec", examples["sh"], cwd=tmp_path, env={"no_proxy": "*"})
            assert run(sys.executable, "-c", examples["python"], env={"no_proxy": "*"}).stdout.split() == [b"completed", b"1"]
            browser.get(origin)
            assert browser.execute_script(f"return (async () => {{ {examples['js']} return answer.id; }})()") == 4
            labels = [server.get("label", id=server.wait(number)["id"]).body for number in (1, 2, 3, 4)]
        shop.shutdown()
    printed = [texts(parse_png(label))[0] for label in ((tmp_path / "label.png").read_bytes(), *labels)]
    assert printed == ["ORDER-1042", "ORDER-1042", "5901234123457", "4006381333931", "2001234000017"]


def test_the_page_asks_for_the_token_once(browser, tmp_path):
    with Server(tmp_path, "--token-file", tmp_path / "token") as server:
        browser.get(server.url)
        browser.one("[name=token]").send_keys("wrong", Keys.ENTER)
        wait_for(lambda: browser.current_url.endswith("#wrong") and browser.one("#wrong").is_displayed(), "the refusal")
        browser.one("[name=token]").send_keys((tmp_path / "token").read_text().strip(), Keys.ENTER)
        browser.await_text("#verdict", "1 label ready")
        assert browser.execute_script("return document.cookie") == ""
