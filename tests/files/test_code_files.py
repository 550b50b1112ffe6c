import errno
import json
import os
import stat
import struct
from pathlib import Path

import pytest
from gnuradio import nupga
from gnuradio.nupga._code import files
from gnuradio.nupga._code.code import to_json
from hypothesis import given, settings
from hypothesis import strategies as st

PINNED = Path(__file__).with_name("version-1.json")

EVERY_FIELD = nupga.Code(
    mother_length=32,
    info_positions=[13, 14, 15, 19, 21, 22, 23, 25, 26, 27],
    crc="crc6",
    crc_mask=5,
    sent_positions=[*range(29, 0, -1), 7],
    shortened_positions=[30, 31],
    extension_positions=[13, 13],
    interleaver=[1, 0, 2, 3, 4, 5, 6, 7, 9, 8],
    frozen_ones=[3],
    parity_checks={28: [13, 19], 29: [14]},
    notes={"by": "Zoë 📡", "design_esn0_db": -1.5, "try": 2},
)


def changed(**fields):
    return json.dumps(json.loads(PINNED.read_text()) | fields)


def without(name):
    return json.dumps({k: v for k, v in json.loads(PINNED.read_text()).items() if k != name})


def test_a_released_file_still_loads_and_is_still_written():
    code = nupga.load(PINNED)
    assert code == EVERY_FIELD
    assert code.notes == EVERY_FIELD.notes
    assert [type(note) for note in code.notes.values()] == [str, float, int]
    assert to_json(EVERY_FIELD) == PINNED.read_text()


EXTREMES = {
    "smallest": {"mother_length": 2, "info_positions": [1], "systematic": True},
    "longest": {"info_positions": range(65536), "crc": "crc32", "crc_mask": 2**32 - 1},
    "most parity checks": {
        "info_positions": range(16),
        "parity_checks": dict.fromkeys(range(16, 65536), range(16)),
    },
}


@pytest.mark.parametrize("name", EXTREMES)
def test_a_saved_code_loads_the_same(name, tmp_path):
    code = nupga.Code(**{"mother_length": 65536} | EXTREMES[name])
    code.save(tmp_path / "link.json")
    assert nupga.load(str(tmp_path / "link.json")) == code


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends_load_the_same(encoding, mark, newline):
    text = json.dumps(json.loads(PINNED.read_text()), indent=4, sort_keys=True, ensure_ascii=False)
    code = files.from_json((mark + text.replace("\n", newline)).encode(encoding))
    assert (code, code.notes) == (EVERY_FIELD, EVERY_FIELD.notes)


def test_a_file_written_by_hand_needs_five_fields():
    text = """{"format": "nupga-code", "version": 1, "mother_length": 4,
               "info_positions": [3, 2], "sent_positions": [0, 1, 2, 3]}"""
    assert files.from_json(text) == nupga.Code(mother_length=4, info_positions=[2, 3])


REFUSED = {
    "it is empty": "",
    "does not start with {": "[1, 2, 3]",
    "not text": "\x7fELF\x02\x01\x01\0\0",
    'cut off, in or after the field "interleaver"': PINNED.read_text().split(",9,8]")[0],
    'line 6 is not valid JSON.*"payload"': PINNED.read_text().replace('"payload":', '"payload";'),
    "line 20 is not valid": PINNED.read_text() * 2,
    '"crc_mask" is given twice': '{"crc_mask": 0,' + changed()[1:],
    "format is missing": without("format"),
    "version is missing": without("version"),
    "sent_positions is missing": without("sent_positions"),
    'format is "nupga-results"': changed(format="nupga-results", points=[{}] * 1000),
    "version is 2.*upgrade": changed(version=2, info_positions={"new": [[[[[[[[[[0]]]]]]]]]]}),
    'field "frozen_one" is unknown': changed(frozen_one=[1]),
    "length is 33, but the other fields give 32": changed(length=33),
    "payload is 5": changed(payload=5),
    "fingerprint is .* remove fingerprint": changed(crc_mask=4),
    "mother_length is 48": changed(mother_length=48),
    "mother_length holds 4294967328": changed(mother_length=2**32 + 32),
    "crc_mask holds -1": changed(crc_mask=-1),
    'far too large.*"crc_mask"': '{"crc_mask": 1e999}',
    "info_positions holds 13.5": changed(info_positions=[13.5]),
    "info_positions holds 99": changed(info_positions=[99]),
    "frozen_ones holds true": changed(frozen_ones=[True]),
    "interleaver is .*__import__": changed(interleaver="__import__('os').abort()"),
    'systematic is "false"': changed(systematic="false"),
    'parity_checks has the key "28x"': changed(parity_checks={"28x": [13]}),
    "parity_checks is ": changed(parity_checks=[28]),
    'notes holds null under "a"': changed(notes={"a": None}),
    'more than any code file does.*"notes"': '{"notes":' + "[" * 100_000,
    'more than any code file does.*"interleaver"': '{"interleaver": [' + "0," * 3_000_000,
    "larger than 16 MiB": " " * (2**24 + 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_by_name_and_field(message, tmp_path):
    path = tmp_path / "bad.json"
    path.write_text(REFUSED[message])
    with pytest.raises(ValueError, match=rf"bad\.json: .*{message}"):
        nupga.load(path)


def test_every_truncation_is_refused():
    text = PINNED.read_text().rstrip()
    for end in range(1, len(text)):
        with pytest.raises(ValueError, match="cut off"):
            files.from_json(text[:end])


def test_an_endless_or_missing_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match="larger than"):
        nupga.load("/dev/zero")
    with pytest.raises(FileNotFoundError, match=r"absent\.json"):
        nupga.load(tmp_path / "absent.json")


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(
    st.dictionaries(
        st.text(),
        st.text() | st.integers(-(2**62), 2**62) | st.floats(allow_nan=False, allow_infinity=False),
        max_size=4,
    )
)
def test_any_notes_survive(notes):
    code = nupga.Code(mother_length=2, info_positions=[1], notes=notes)
    assert files.from_json(to_json(code)).notes == notes


def test_notes_that_json_cannot_hold_are_refused():
    code = nupga.Code(mother_length=2, info_positions=[1], notes={"snr": float("inf")})
    with pytest.raises(ValueError, match='inf under "snr"'):
        to_json(code)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "link.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*link\.json"):
        EVERY_FIELD.save(path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"link.json": "old"}


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(0o600)
    link.symlink_to(real)
    EVERY_FIELD.save(link)
    assert nupga.load(real) == EVERY_FIELD
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


def test_saving_writes_into_a_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        EVERY_FIELD.save(pipe)
        assert reader.read() == PINNED.read_bytes()


def test_the_fingerprint_is_as_documented():
    fields = json.loads(PINNED.read_text())
    words = [fields["mother_length"], fields["crc_polynomial"], 0, fields["crc_mask"], 0]
    lists = "info_positions interleaver sent_positions shortened_positions extension_positions"
    for name in [*lists.split(), "frozen_ones"]:
        words += [len(fields[name]), *fields[name]]
    for position, sources in fields["parity_checks"].items():
        words += [int(position), len(sources), *sources]
    state = 0xCBF29CE484222325
    for byte in struct.pack(f"<{len(words)}I", *words):
        state = (state ^ byte) * 0x100000001B3 % 2**64
    assert fields["fingerprint"] == f"{state:016x}"


def test_whole_numbers_may_be_written_as_floats():
    rewritten = json.dumps(json.loads(PINNED.read_text(), parse_int=float))
    assert '"version": 1.0' in rewritten
    assert files.from_json(rewritten) == EVERY_FIELD
