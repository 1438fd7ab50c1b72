"""Chromium on the server's page. It can reach nothing but loopback."""

import base64
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from .cupsd import wait_for

FLAGS = ["--headless=new", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking",
         "--disable-component-update", "--no-proxy-server", "--disable-features=MediaRouter",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]  # fmt: skip


class Browser(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        for flag in FLAGS:
            options.add_argument(flag)
        super().__init__(service=Service(shutil.which("chromedriver")), options=options)

    def resize(self, width, height, phone=False):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": phone}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def one(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def text_of(self, selector):
        return self.execute_script("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def await_text(self, selector, words):
        wait_for(lambda: words in self.text_of(selector), f"{words!r} in {selector}")

    def label(self):
        """The PNG of the dots that the page shows, once it has caught up."""
        script = """const image = document.querySelector("#label");
            if (image.hidden || image.classList.contains("stale")) return null;
            const canvas = Object.assign(document.createElement("canvas"), {width: image.naturalWidth, height: image.naturalHeight});
            canvas.getContext("2d").drawImage(image, 0, 0);
            return canvas.toDataURL();"""
        return base64.b64decode(wait_for(lambda: self.execute_script(script), "the preview").split(",")[1])

    def drop(self, name, content):
        script = """const files = new DataTransfer();
            files.items.add(new File([Uint8Array.from(atob(arguments[1]), (c) => c.charCodeAt(0))], arguments[0]));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer: files, bubbles: true, cancelable: true}));"""
        self.execute_script(script, name, base64.b64encode(content).decode())
