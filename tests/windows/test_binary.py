"""Drives the Windows binary in $CPNLS_EXE under Wine, as a command and as a server."""

import json
import os
import queue
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path
from urllib.parse import quote

CPNLS = ["wine", os.environ["CPNLS_EXE"]]
# Only tells a hang from a busy machine.
PATIENCE = 120

NET = """color A = 1..5;
var x: A;
place p1: A = A.all;
place p2: A;
transition t1 if x < 3 { in p1: x; out p2: x; }
transition t2 if x <= 1 { in p2: x; }
""".replace("\n", "\r\n")

# It unfolds to 10^10 transitions, which no test waits for.
HUGE = """color A = 1..100000; var x, y: A; place p: A = A.all; place q: A = A.all;
transition pair { in p: x; in q: y; out p: y; out q: x; } transition same { in p: x; in q: x; }
"""


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(suffix=" é")))
        (self.folder / "net.cpnet").write_bytes(NET.encode())

    def names(self):
        return sorted(path.name for path in self.folder.iterdir())

    def places(self, name):
        return (self.folder / name).read_text().count("<place ")


class Command(InFolder):
    def cpnls(self, arguments, status=0, stdin=""):
        done = subprocess.run(
            CPNLS + arguments.split(),
            cwd=self.folder,
            input=stdin.encode(),
            capture_output=True,
            timeout=PATIENCE,
        )
        self.assertEqual(done.returncode, status, done.stderr.decode())
        return (done.stderr if status else done.stdout).decode()

    def test_checks_and_counts(self):
        self.assertIn("net.cpnet:4:7", self.cpnls("check net.cpnet"))
        sizes = json.loads(self.cpnls("size - --format json", stdin=NET))
        self.assertEqual(sizes["full"]["places"], "5")

    def test_replaces_a_file_with_what_it_prints(self):
        (self.folder / "réseau.pnml").write_text("old")
        self.cpnls(r"unfold .\net.cpnet -o réseau.pnml")
        written = (self.folder / "réseau.pnml").read_bytes().decode()
        self.assertEqual(written, self.cpnls("unfold net.cpnet"))
        self.assertEqual(self.places("réseau.pnml"), 5)
        self.assertEqual(self.names(), ["net.cpnet", "réseau.pnml"])

    def test_writes_to_the_null_device(self):
        self.cpnls("unfold net.cpnet -o NUL --map map.json")
        self.cpnls("unfold net.cpnet -o nul --map nul")
        self.cpnls(r"convert net.cpnet -o \\.\NUL")
        self.assertEqual(self.names(), ["map.json", "net.cpnet"])

    def test_knows_one_file_under_two_names(self):
        for one, other in [("a.pnml", "A.PNML"), ("é.pnml", "É.pnml"), ("a.pnml", "a.pnml.")]:
            said = self.cpnls(f"unfold net.cpnet -o {one} --map {other}", status=2)
            self.assertIn("two outputs", said)
        self.assertIn("is an input", self.cpnls("unfold net.cpnet -o NET.CPNET", status=2))
        self.assertEqual(self.names(), ["net.cpnet"])
        self.cpnls("unfold net.cpnet -o é.pnml --map è.pnml")
        self.assertEqual(self.names(), ["net.cpnet", "è.pnml", "é.pnml"])


class Server(InFolder):
    def setUp(self):
        super().setUp()
        pipe = subprocess.PIPE
        self.server = self.enterContext(subprocess.Popen([*CPNLS, "lsp"], stdin=pipe, stdout=pipe))
        self.addCleanup(self.server.kill)
        self.messages = queue.Queue()
        threading.Thread(target=self.receive, daemon=True).start()
        self.call("initialize", {"capabilities": {}})
        self.send(method="initialized", params={})

    def receive(self):
        while header := self.server.stdout.readline():
            body = self.server.stdout.read(len("\r\n") + int(header.split(b":")[1]))
            self.messages.put(json.loads(body))

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def wait_for(self, is_wanted):
        while not is_wanted(message := self.messages.get(timeout=PATIENCE)):
            pass
        return message

    def call(self, method, params):
        self.send(id=method, method=method, params=params)
        response = self.wait_for(lambda message: message.get("id") == method)
        self.assertIn("result", response)
        return response["result"]

    def command(self, name, **argument):
        return self.call("workspace/executeCommand", {"command": name, "arguments": [argument]})

    def open(self, uri, text):
        document = {"uri": uri, "languageId": "cpnet", "version": 1, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": document})
        return self.wait_for(lambda it: "diagnostics" in it.get("params", {}))["params"]

    def uri(self, name):
        """As VS Code spells it. Wine's drive Z: is the root."""
        return f"file:///z%3A{quote(str(self.folder / name))}"

    def test_serves_a_document_and_unfolds_it(self):
        published = self.open(self.uri("net.cpnet"), NET)
        self.assertEqual(published["uri"], self.uri("net.cpnet"))
        self.assertEqual(published["diagnostics"][1]["code"], "unreachable-colors")
        result = self.command("cpnls.unfold", uri=self.uri("net.cpnet").replace("z%3A", "Z:"))
        self.assertEqual(result["uri"], self.uri("net.unfolded.pnml").replace("z%3A", "Z%3A"))
        self.assertEqual(self.places("net.unfolded.pnml"), 5)
        self.call("shutdown", None)
        self.send(method="exit")
        self.assertEqual(self.server.wait(PATIENCE), 0)

    def test_reads_and_writes_on_a_share(self):
        # Wine looks a share up in this folder, so no network is involved.
        share = Path(os.environ["WINEPREFIX"], "dosdevices/unc/server/share")
        share.parent.mkdir(parents=True, exist_ok=True)
        share.unlink(missing_ok=True)
        share.symlink_to(self.folder)
        self.addCleanup(share.unlink)
        result = self.command("cpnls.unfold", uri="file://server/share/net.cpnet")
        self.assertEqual(result["uri"], "file://server/share/net.unfolded.pnml")
        self.assertEqual(self.places("net.unfolded.pnml"), 5)

    def test_exit_leaves_no_draft(self):
        (self.folder / "out.pnml").write_text("old")
        self.open("untitled:huge", HUGE)
        argument = {"uri": "untitled:huge", "output": self.uri("out.pnml"), "force": True}
        params = {"command": "cpnls.unfold", "arguments": [argument], "workDoneToken": 1}
        self.send(id=1, method="workspace/executeCommand", params=params)
        self.wait_for(lambda it: it.get("params", {}).get("value", {}).get("message") == "writing")
        self.assertEqual(len(self.names()), 3)
        self.send(method="exit")
        self.server.wait(PATIENCE)
        self.assertEqual(self.names(), ["net.cpnet", "out.pnml"])
        self.assertEqual((self.folder / "out.pnml").read_text(), "old")


if __name__ == "__main__":
    unittest.main()
