"""Usage: browse.py PAGE SCRIPT [SCREENSHOT]

Opens a file in headless Chromium with no network, runs the body of an async
JavaScript function in it, and prints the result as JSON.
"""
import base64
import json
import os
import pathlib
import subprocess
import sys
import tempfile

page, script, *screenshot = sys.argv[1:]
(their_in, our_out), (our_in, their_out) = os.pipe(), os.pipe()


def messages():
    pending = b""
    while chunk := os.read(our_in, 1 << 16):
        *whole, pending = (pending + chunk).split(b"\0")
        yield from map(json.loads, whole)


def call(method, session=None, **params):
    request = {"id": 1, "method": method, "params": params}
    request.update({"sessionId": session} if session else {})
    os.write(our_out, json.dumps(request).encode() + b"\0")
    for message in incoming:
        seen.append(message.get("method"))
        if "id" in message:
            return message["result"]


with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
    browser = subprocess.Popen(
        ["bash", "-c", f'exec "$@" 13<&{their_in} 14>&{their_out} 3<&13 4>&14',
         "-", "chromium", "--headless", "--remote-debugging-pipe",
         "--disable-gpu", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-quic",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,900",
         "--mute-audio", f"--user-data-dir={profile}",
         *["--no-sandbox"] * (os.geteuid() == 0)],
        pass_fds=(their_in, their_out), stderr=subprocess.DEVNULL)
    os.close(their_out)
    incoming, seen = messages(), []
    try:
        target = call("Target.createTarget", url="about:blank")
        tab = call("Target.attachToTarget", flatten=True,
                   **target)["sessionId"]
        call("Page.enable", tab)
        seen.clear()
        call("Page.navigate", tab, url=pathlib.Path(page).resolve().as_uri())
        while "Page.loadEventFired" not in seen:
            seen.append(next(incoming).get("method"))
        result = call("Runtime.evaluate", tab, awaitPromise=True,
                      returnByValue=True, userGesture=True,
                      expression=f"(async () => {{ {script} }})()")
        for path in screenshot:
            pathlib.Path(path).write_bytes(base64.b64decode(
                call("Page.captureScreenshot", tab)["data"]))
    finally:
        browser.terminate()
        browser.wait()
if "exceptionDetails" in result:
    sys.exit(json.dumps(result["exceptionDetails"]))
print(json.dumps(result["result"].get("value")))
