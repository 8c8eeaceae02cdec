"""Inputs that the tests of tables and of preservation metadata share."""
import io
import sqlite3
import wave as wave_module
from contextlib import closing

HOSTILE_NAMES = [
    b"=1+1", b"+a", b"-a", b"@SUM(A1)", b" =a", b"\t=a", b"\r=a", b"a;=1+1", b'a;"=1', b"a,=1", b'"=1"', b"'=1",
    "＝1".encode(), b"<b>&amp;]]><!--", b"line\nbreak", b"\x01\x1b[31m\x7f", b"caf\xe9", b"\xed\xa0\x80",
    "\ufffe\uffff".encode(), "\x85\u202e".encode(), "é日本😀".encode(), b"a b", b"a%20b", b"back\\slash", b"c:d", b"?q#f",
    b"ends ",
]


def wave():
    """Half a second of 16-bit stereo at 48 kHz."""
    file = io.BytesIO()
    with wave_module.open(file, "wb") as sound:
        sound.setparams((2, 2, 48000, 0, "NONE", ""))
        sound.writeframes(bytes(range(250)) * 384)
    return file.getvalue()


def multiply(database, count):
    """Makes scan 1 hold `count` more files, in one directory, as copies of its first."""
    with closing(sqlite3.connect(database)) as connection, connection:
        others = ", ".join(row[1] for row in connection.execute("PRAGMA table_info(state)")
                           if row[1] not in ["id", "name", "findings"])
        connection.execute(f"""
            WITH RECURSIVE copy(number) AS (VALUES (1) UNION ALL SELECT number + 1 FROM copy WHERE number < ?)
            INSERT INTO state (name, findings, {others})
            SELECT CAST('copy-' || number AS BLOB), 0, {others} FROM copy, state WHERE id = 1""", [count])
        connection.execute("UPDATE member SET last = last + ?", [count])
