"""RTF, PostScript, JSON and mail from independent writers pass, and their cut and zeroed copies do not."""
import email.message
import hashlib
import json
import mailbox
import random
import subprocess

from interop import ASSAY, InteropTest, check, needs

PROSE = "".join(f"Line {number} of a long letter (café), with {{braces}}.\n" for number in range(900))


class TextFormatsTest(InteropTest):
    def setUp(self):
        super().setUp()
        (self.folder / "letter.txt").write_text(PROSE, encoding="utf-8")
        self.noise = random.Random(1).randbytes(50001)
        (self.folder / "noise.bin").write_bytes(self.noise)

    def assert_whole_passes_and_damage_does_not(self, format_name, *names):
        generator = random.Random(2)
        damaged = []
        for name in names:
            path = self.folder / name
            record = check([path])[str(path)]
            self.assertEqual((record["format"], record["status"]), (format_name, "valid"), record)
            self.assertEqual([found for found in record["findings"] if found["level"] != "info"], [])
            data = path.read_bytes()
            middle = len(data) // 2 // 4096 * 4096
            copies = [data[:len(data) * 2 // 3], data[:middle] + bytes(4096) + data[middle + 4096:]]
            copies += [data[:generator.randrange(len(data) // 10, len(data) * 9 // 10)] for _ in range(20)]
            for index, copy in enumerate(copies):
                damaged.append(self.folder / f"{index}-{name}")
                damaged[-1].write_bytes(copy)
        self.assert_status(damaged, "malformed")

    @needs("soffice")
    def test_libreoffice(self):
        self.run_tool("soffice", f"-env:UserInstallation=file://{self.folder}/profile", "--convert-to", "rtf",
                      "letter.txt")
        self.assert_whole_passes_and_damage_does_not("RTF", "letter.rtf")

    @needs("groff", "gs", "pdftops")
    def test_groff_ghostscript_and_poppler(self):
        (self.folder / "groff.ps").write_bytes(self.run_tool("groff", "-Tps", "letter.txt"))
        for device, name in (("ps2write", "gs.ps"), ("pdfwrite", "a.pdf"), ("eps2write", "gs.eps")):
            self.run_tool("gs", "-q", f"-sDEVICE={device}", "-dLastPage=3" if name != "gs.eps" else "-dLastPage=1",
                          "-o", name, "groff.ps")
        self.run_tool("pdftops", "a.pdf", "poppler.ps")
        self.run_tool("pdftops", "-eps", "-l", "1", "a.pdf", "poppler.eps")
        self.assert_whole_passes_and_damage_does_not("PostScript", "groff.ps", "gs.ps", "poppler.ps")
        self.assert_whole_passes_and_damage_does_not("EPS", "gs.eps", "poppler.eps")

    def test_python_json(self):
        value = [{"line": line, "size": len(line) / 7} for line in PROSE.splitlines()]
        (self.folder / "a.json").write_text(json.dumps(value))
        (self.folder / "b.json").write_text(json.dumps(value, indent=2, ensure_ascii=False), encoding="utf-8")
        self.assert_whole_passes_and_damage_does_not("JSON", "a.json", "b.json")

    def members(self, name):
        output = subprocess.run([ASSAY, "check", "--unpack", "--format", "jsonl", name], cwd=self.folder,
                                capture_output=True, check=True).stdout
        return {record["path"]: record["digests"]["sha256"] for record in map(json.loads, output.splitlines())
                if record["path"] != name}

    def test_python_email_and_mailbox(self):
        message = email.message.EmailMessage()
        message["From"], message["Subject"] = "Renée <clerk@example.org>", "Café " * 30
        message.set_content("From the archive.\n")
        message.add_attachment(self.noise, "application", "octet-stream", filename="é" * 50 + ".bin")
        text = PROSE + "From here on.\n"
        for encoding in ("quoted-printable", "8bit"):
            message.add_attachment(text, cte=encoding, filename=f"{encoding}.txt")
        (self.folder / "a.eml").write_bytes(message.as_bytes())
        box = mailbox.mbox(self.folder / "a.mbox")
        box.add(message)
        box.add(message)
        box.close()
        self.assert_whole_passes_and_damage_does_not("EML", "a.eml")
        self.assert_whole_passes_and_damage_does_not("mbox", "a.mbox")
        contents = {"é" * 50 + ".bin": self.noise, "quoted-printable.txt": text.encode(), "8bit.txt": text.encode()}
        for name, folders in (("a.eml", [""]), ("a.mbox", ["1/", "2/"])):
            self.assertEqual(self.members(name), {f"{name}/{folder}{member}": hashlib.sha256(content).hexdigest()
                                                  for folder in folders for member, content in contents.items()})

    @needs("mpack")
    def test_mpack(self):
        self.run_tool("mpack", "-s", "Noise", "-c", "application/octet-stream", "-o", "message", "noise.bin")
        self.assert_whole_passes_and_damage_does_not("EML", "message")
        self.assertEqual(self.members("message"), {"message/noise.bin": hashlib.sha256(self.noise).hexdigest()})
