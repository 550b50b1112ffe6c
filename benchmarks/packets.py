"""Measures the packet blocks: the figures of docs/radio/own-modem.md."""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from gnuradio import blocks, gr, nupga
from gnuradio.nupga import _native_codec, _native_packets
from numpy.typing import NDArray

Symbols = NDArray[np.float32]
# Sends a batch of frames at an Es/N0 in dB, and returns how many were lost and how many sent.
Trial = Callable[[float], tuple[int, int]]

TARGET_FER = 1e-2
BATCH_SYMBOLS = 500_000
random = np.random.default_rng(1)
noise = _native_codec.GaussianNoise(1)


def channel(bits: NDArray[np.uint8], esn0_db: float) -> Symbols:
    symbols = 2 * bits.astype(np.float32).ravel() - 1
    return noise.add(symbols, (2 * 10 ** (esn0_db / 10)) ** -0.5).reshape(bits.shape)


def body_code(size: int, rate: float) -> nupga.Code:
    description = _native_packets.Header(size, rate).describe_body()
    return nupga.Code._from_checked(_native_codec.CheckedCode(description), {})


def framed_trial(code: nupga.Code) -> Trial:
    decoder = nupga.Decoder(code, 8)
    bits = random.integers(0, 2, (BATCH_SYMBOLS // code.length, code.payload), np.uint8)
    sent = nupga.encode(code, bits)

    def trial(esn0_db: float) -> tuple[int, int]:
        decoded, ok = decoder.decode(channel(sent, esn0_db))
        return int(((decoded != bits).any(axis=1) | ~ok).sum()), len(bits)

    return trial


def packet_trial(size: int, rate: float) -> Trial:
    """Packets of either polarity, with gaps of noise between them."""
    receiver = _native_packets.Receiver(8)
    count = BATCH_SYMBOLS // _native_packets.Header(size, rate).packet_length
    payloads = [random.bytes(size) for _ in range(count)]
    packets = [_native_packets.packet_bits(data, rate) ^ random.integers(2) for data in payloads]
    sent = np.pad(2 * np.array(packets, np.float32) - 1, ((0, 0), (100, 0))).ravel()
    wanted = set(payloads)

    def trial(esn0_db: float) -> tuple[int, int]:
        found = receiver.push(noise.add(sent, (2 * 10 ** (esn0_db / 10)) ** -0.5))
        return count - sum(bytes(packet.payload) in wanted for packet in found), count

    return trial


def frame_error_rate(trial: Trial, esn0_db: float, errors: int) -> float:
    lost = sent = 0
    while lost < errors and sent < errors / TARGET_FER:
        batch_lost, batch_sent = trial(esn0_db)
        lost, sent = lost + batch_lost, sent + batch_sent
    return max(lost, 0.5) / sent


def needed_esn0_db(trial: Trial, size: int, errors: int) -> float:
    """Walk up the waterfall and interpolate where it crosses the target."""
    step = 0.1 if size > 200 else 0.25
    esn0_db = -7.0
    while frame_error_rate(trial, esn0_db + step, 5) > 10 * TARGET_FER:
        esn0_db += step
    above = frame_error_rate(trial, esn0_db, errors)
    while (below := frame_error_rate(trial, esn0_db + step, errors)) > TARGET_FER:
        esn0_db, above = esn0_db + step, below
    return float(esn0_db + step * np.log(above / TARGET_FER) / np.log(above / below))


def compare(title: str, rival: Callable[[int, float], Trial], errors: int) -> None:
    print(f"Es/N0 in dB for FER {TARGET_FER}\nbytes   rate  framed body  {title:>8}  difference")
    for rate in (1 / 4, 1 / 2, 3 / 4):
        for size in (1, 64, 300, 1500):
            body = needed_esn0_db(framed_trial(body_code(size, rate)), size, errors)
            other = needed_esn0_db(rival(size, rate), size, errors)
            print(f"{size:5} {rate:6.2f} {body:12.2f} {other:9.2f} {other - body:+11.2f}")


def designed_trial(size: int, rate: float) -> Trial:
    return framed_trial(nupga.design(body_code(size, rate).length, 8 * size, crc="crc32"))


def run_decoder(source: gr.basic_block, symbols: int) -> str:
    graph, decoder = gr.top_block(), nupga.packet_decoder(8)
    graph.connect(source, decoder)
    start = time.process_time()
    graph.run()
    speed = symbols / (time.process_time() - start) / 1e6
    return f"{decoder.packets()} delivered, {decoder.failed()} failed, {speed:.1f} M symbols/s"


def hour_of_noise() -> None:
    count = 3600 * 100_000
    receiver, silence = _native_packets.Receiver(8), np.zeros(100_000, np.float32)
    found = [packet for _ in range(3600) for packet in receiver.push(noise.add(silence, 1))]
    delivered = sum(packet.status == _native_packets.Status.good for packet in found)
    print(f"{count} symbols of noise: {delivered} delivered, {len(found) - delivered} failed")


def speed() -> None:
    """Time the whole flowgraph in CPU seconds, with a new size and rate for every packet."""
    for sizes, rates, esn0_db in [
        ((1, 1500), (1 / 2, 1 / 2), -1.5),
        ((1, 1500), (1 / 4, 3 / 4), 3),
        ((1, 100), (1 / 4, 3 / 4), 3),
        ((1, 4), (1 / 2, 1 / 2), 3),
        ((1500, 2044), (1 / 4, 1 / 4), -5),
        ((1, 1500), (1 / 2, 1 / 2), -4),
        ((1, 100), (1 / 2, 3 / 4), -4),
    ]:
        packets, symbols = [], 0
        while symbols < 10_000_000:
            payload = random.bytes(int(random.integers(*sizes, endpoint=True)))
            packets.append(_native_packets.packet_bits(payload, random.uniform(*rates)))
            symbols += len(packets[-1])
        source = blocks.vector_source_f(channel(np.concatenate(packets), esn0_db))
        print(
            f"{sizes[0]} to {sizes[1]} bytes, rate {rates[0]} to {rates[1]}, {esn0_db} dB:",
            run_decoder(source, symbols),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measurement", choices=["loss", "codes", "noise", "speed"])
    parser.add_argument("--errors", type=int, default=100, help="frame errors for each point")
    args = parser.parse_args()
    measurements: dict[str, Callable[[], None]] = {
        "loss": partial(compare, "packet", packet_trial, args.errors),
        "codes": partial(compare, "design()", designed_trial, args.errors),
        "noise": hour_of_noise,
        "speed": speed,
    }
    measurements[args.measurement]()


if __name__ == "__main__":
    main()
