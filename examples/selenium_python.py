# python3 selenium_python.py URL, in a project that has headertap installed, with chromedriver on the PATH
import os
import shutil
import subprocess
import sys
import tempfile

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

url = sys.argv[1]

with tempfile.TemporaryDirectory() as folder:
    # For more than request headers, add "--rules", "rules.json".
    headertap = shutil.which("headertap", path=os.path.join("node_modules", ".bin")) or "headertap"
    command = [headertap, "prepare", url, "-H", "X-Env: staging", "--zip", "--out", folder]
    extension = subprocess.check_output(command, encoding="utf-8").strip()

    options = webdriver.ChromeOptions()
    options.binary_location = os.environ.get("HEADERTAP_CHROMIUM", "")
    options.add_argument("--headless=new")
    options.add_extension(extension)
    with webdriver.Chrome(options=options, service=Service(shutil.which("chromedriver"))) as driver:
        driver.get(url)
        print(driver.title)
