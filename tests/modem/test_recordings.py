"""nupga transmit and nupga receive, on recordings of their own and of other programs."""

import io
import json
import struct
import subprocess
import sys
import tarfile
import tracemalloc

import numpy as np
import pytest
from gnuradio.nupga._cli.main import main
from gnuradio.nupga._recordings import open_recording
from scipy.io import wavfile

from modem.channel import Channel

DATA = np.random.default_rng(0).bytes(250)


@pytest.fixture
def nupga(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder with the file "sent", and returns its status and what it said."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sent").write_bytes(DATA)
    return lambda command: (main(command.split()), "".join(capsys.readouterr()))


@pytest.fixture(scope="module")
def air():
    """The payload of two noisy bursts at 48000 / 7000 samples a symbol, and their I and Q."""
    channel = Channel(48 / 7)
    for _ in range(2):
        channel.add_burst(30, 1 / 2)
    parts = channel.take(3).view(np.float32).reshape(-1, 2)
    return b"".join(sent.payload for sent in channel.sent), parts / abs(parts).max() * 0.99


def quantized(parts, dtype):
    dtype = np.dtype(dtype)
    scale = 2.0 ** (8 * dtype.itemsize - 1)
    return (parts if dtype.kind == "f" else (parts + (dtype.kind == "u")) * scale).astype(dtype)


def meta(datatype="cf32_le", captures=(), **fields):
    fields = {f"core:{key}": value for key, value in fields.items()}
    fields = {"core:datatype": datatype, "core:sample_rate": 48000, **fields}
    return json.dumps({"global": fields, "captures": list(captures), "annotations": []})


def wav(parts):
    wavfile.write(file := io.BytesIO(), 48000, parts)
    return file.getvalue()


def archive(files):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as tar:
        for name, data in files.items():
            member = tarfile.TarInfo(f"folder/{name}")
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return file.getvalue()


def foreign_recordings(parts):
    """Return the files of each recording, the one to name first."""
    short, text = quantized(parts, "<i2").tobytes(), meta("ci16_le")
    plain = wav(quantized(parts, "<i2"))
    start, fmt = b"\xff\xff\xff\xffWAVE", plain[12:36]
    extensible = b"fmt (\0\0\0\xfe\xff" + fmt[10:] + struct.pack("<HHIH14x", 22, 16, 3, 1)
    ds64 = struct.pack("<4sI3QI", b"ds64", 28, 0, len(short), 0, 0)
    framed = meta("ci16_le", [{"core:header_bytes": 3}], dataset="x.bin", trailing_bytes=1)
    return {
        "cf32": {"a.CFILE": parts.tobytes()},
        "cs16": {"a.cs16": short},
        "cs8": {"a.cs8": quantized(parts, "i1").tobytes()},
        "cu8": {"a.cu8": quantized(parts, "u1").tobytes()},
        **{f"WAV {t}": {"a.wav": wav(quantized(parts, t))} for t in ("u1", "i2", "i4", "f4", "f8")},
        "WAV by its content": {"a.iq": plain},
        "WAV with notes": {"a.wav": plain[:36] + b"auxi\3\0\0\0abc\0" + plain[36:] + b"LIST\1"},
        "WAV never closed": {"a.wav": plain[:40] + bytes(4) + short},
        "WAV extensible": {"a.wav": b"RIFF" + start + extensible + plain[36:]},
        "RF64": {"a.wav": b"RF64" + start + ds64 + fmt + b"data" + start[:4] + short + b"x"},
        "SigMF": {"a.b.sigmf-data": short, "a.b.sigmf-meta": text.encode("utf-8-sig")},
        "SigMF big-endian": {
            "a.sigmf-meta": meta("cf64_be").encode("utf-16"),
            "a.sigmf-data": parts.astype(">f8").tobytes(),
        },
        "SigMF framed": {
            "a.sigmf-meta": framed.encode().replace(b"{", b'{"by": "Zo\xeb", ', 1),
            "x.bin": b"abc" + short + b"d",
        },
        "archive": {"a.sigmf": archive({"a.sigmf-data": short, "a.sigmf-meta": text.encode()})},
    }


def saved(files, folder):
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return next(iter(files))


@pytest.mark.parametrize("kind", foreign_recordings(np.zeros((1, 2), np.float32)))
def test_another_program_s_recording_is_read(kind, air, nupga, tmp_path):
    name = saved(foreign_recordings(air[1])[kind], tmp_path)
    with open_recording(name) as recording:
        samples = np.concatenate(list(recording.pieces()))
    assert abs(samples.view(np.float32) - air[1].ravel()).max() < 0.01
    rate = "--sample-rate 48k" if kind.startswith("c") else ""
    status, said = nupga(f"receive {name} {rate} --symbol-rate 7000 --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (0, air[0])
    assert [line.split()[1:3] for line in said.splitlines()[1:3]] == [["30", "0.500"]] * 2


@pytest.mark.parametrize("suffix", ["sigmf-meta", "wav", "cf32", "cs16", "cs8", "cu8"])
def test_a_file_goes_there_and_back(suffix, nupga, tmp_path):
    rates = "--sample-rate 44.1k --symbol-rate 4800 --roll-off 0.5"
    assert nupga(f"transmit sent a.{suffix} --packet-size 100 --rate 2/3 --gap 9 {rates}")[0] == 0
    status, said = nupga(f"receive a.{suffix} --output got {rates * (suffix != 'sigmf-meta')}")
    assert (status, (tmp_path / "got").read_bytes()) == (0, DATA)
    assert said.endswith("3 packets received, 0 failed\n")
    if suffix == "wav":
        rate, parts = wavfile.read("a.wav")
        assert (rate, parts.shape[1], parts.max() > 25_000) == (44100, 2, True)


def test_the_commands_work_in_a_pipe():
    command = f"{sys.executable} -m gnuradio.nupga"
    pipe = f"{command} transmit - - --format cu8 | {command} receive - --format cu8 --output -"
    assert subprocess.run(pipe, shell=True, input=DATA, capture_output=True).stdout == DATA


def test_a_recording_is_not_held_in_memory(nupga, tmp_path):
    tracemalloc.start()
    nupga("transmit sent a.cf32 --samples-per-symbol 1000")
    status, _ = nupga("receive a.cf32 --samples-per-symbol 1000")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert status == 0
    assert peak < (tmp_path / "a.cf32").stat().st_size / 3


@pytest.mark.parametrize(
    ("name", "cut"), [("a.wav", 8000), ("a.sigmf-data", 16000), ("a.cs16", 8001)]
)
def test_a_cut_file_gives_what_it_has_and_the_cause(name, cut, nupga, tmp_path):
    nupga(f"transmit sent {name} --packet-size 200 --sample-rate 8000")
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-cut])
    status, said = nupga(f"receive {name} --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (1, DATA[:200])
    assert "failed: cut_off" in said
    assert f"{name} is cut" in said


@pytest.mark.parametrize(
    ("command", "files", "cause"),
    [
        ("receive a.bin", {"a.bin": bytes(80)}, "give --format"),
        ("receive a.cu8", {"a.cu8": b""}, "has no burst at 4 samples a symbol"),
        ("receive a.cu8 --symbol-rate 1k", {"a.cu8": b""}, "give --sample-rate"),
        ("receive a.cu8 --output a.cu8", {"a.cu8": b""}, "would be overwritten"),
        ("receive a.wav", {"a.wav": wav(np.zeros(9, np.int16))}, "1 channel"),
        ("receive a.wav", {"a.wav": bytes(99)}, "does not start as a WAV"),
        ("receive a.sigmf-data", {"a.sigmf-data": b""}, "a.sigmf-meta: No such file"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta().encode()[:-1]}, "cut, or no JSON"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta("rf32_le").encode()}, "use complex"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta(num_channels=2).encode()}, "one channel"),
        ("receive a.sigmf-meta", {"a.sigmf-meta": meta(dataset="../x").encode()}, "same folder"),
        ("transmit empty a.cu8", {"empty": b""}, "is empty"),
        ("transmit sent a.wav", {}, "needs a whole --sample-rate"),
        ("transmit sent a.cu8 --sample-rate 8k --symbol-rate 5k", {}, "half the sample rate"),
        ("transmit sent a.cu8 --packet-size 2045", {}, "1 to 2044"),
        ("transmit sent sent --format cu8", {}, "would be overwritten"),
    ],
)
def test_a_mistake_is_explained(command, files, cause, nupga, tmp_path):
    saved({"sent": DATA, **files}, tmp_path)
    status, said = nupga(command)
    assert (status, said.count("\n")) == (1, 1)
    assert cause in said


def test_damaged_recordings_are_read_or_refused_by_name(tmp_path):
    random = np.random.default_rng(0)
    words = [b"null", b"-1", b"1e999", b"[]", b"{}", b'""', b"true", b"9" * 30, b"\xff" * 4, b"\0"]
    recordings = list(foreign_recordings(np.zeros((20, 2), np.float32)).values())
    outcomes = {"read": 0, "refused": 0}
    for _ in range(1500):
        files = dict(recordings[random.integers(4, len(recordings))])
        victim = random.choice(list(files))
        data = bytearray(files[victim][:2600])
        for _ in range(random.integers(1, 4)):
            values = [index + 2 for index in range(len(data)) if data[index : index + 2] == b": "]
            if values and random.random() < 0.6:
                first = random.choice(values)
                data[first:first] = words[random.integers(len(words))] + b', "old": '
            else:
                first = random.integers(len(data) + 1)
                patch = words[random.integers(len(words))] if first % 2 else random.bytes(1)
                data[first : first + (len(patch) if first % 7 else len(data))] = patch
        name = saved(files | {victim: data}, tmp_path)
        try:
            with open_recording(str(tmp_path / name)) as recording:
                assert sum(map(len, recording.pieces())) < 3000
            outcomes["read"] += 1
        except (ValueError, OSError) as error:
            assert str(tmp_path) in str(error)
            outcomes["refused"] += 1
    assert min(outcomes.values()) > 150


def test_a_packet_counts_once_however_many_rounds_it_takes(nupga, tmp_path, monkeypatch):
    monkeypatch.setattr("secrets.randbelow", lambda limit: limit - 1)
    options = "--packet-format 2 --modulation qpsk --rounds 3 --rate 7/8 --packet-size 125"
    assert nupga(f"transmit sent air.cf32 {options}")[0] == 0
    parts = np.fromfile("air.cf32", np.float32)
    parts += np.random.default_rng(0).normal(0, 0.45, len(parts))
    parts.tofile("air.cf32")
    status, said = nupga("receive air.cf32 --output got")
    assert (status, (tmp_path / "got").read_bytes()) == (0, DATA)
    assert said.count("bad_crc (qpsk, round 0)") == said.count("already received") == 2
    assert "2 packets received, 0 failed" in said

    parts[: len(parts) * 2 // 3].tofile("air.cf32")
    status, said = nupga("receive air.cf32 --output got")
    assert status == 1
    assert "1 packet received, 1 failed" in said


def test_rounds_need_format_2(nupga):
    status, said = nupga("transmit sent air.cf32 --rounds 2")
    assert status == 1
    assert "needs --packet-format 2" in said
