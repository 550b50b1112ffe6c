import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from gnuradio import nupga

import textbook

LIST_SIZES = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]


def decode(code, llr, *options, **keywords):
    bits, ok = nupga.Decoder(code, *options, **keywords).decode(llr)
    return bits.tolist(), ok.tolist()


@pytest.fixture(scope="module")
def link():
    code = nupga.design(200, 100, rate_matching="shorten")
    return code, *textbook.transmit(code, 300, 1.5, np.random.default_rng(1))


@pytest.mark.parametrize("list_size", LIST_SIZES)
def test_any_code_decodes_without_noise(list_size):
    rng = np.random.default_rng(list_size)
    for _ in range(150):
        code = textbook.random_code(rng)
        bits, symbols = textbook.transmit(code, 7, np.inf, rng)
        assert decode(code, symbols, list_size) == (bits.tolist(), [True] * 7), code


@pytest.mark.parametrize("list_size", [1, 8, 1024])
@pytest.mark.parametrize("payload", [1, 30000, 65000])
def test_the_longest_codes_decode(list_size, payload):
    code = nupga.design(65536, payload, construction="pw")
    bits, symbols = textbook.transmit(code, 1, 20, np.random.default_rng(1))
    assert decode(code, symbols, list_size) == (bits.tolist(), [True])


@pytest.mark.parametrize("list_size", LIST_SIZES[1:])
def test_a_list_that_holds_every_message_finds_the_nearest_codeword(list_size):
    rng = np.random.default_rng(list_size)
    tried = 0
    while tried < 25:
        code = textbook.random_code(rng, most_levels=6)
        if 2**code.info_positions.size > list_size:
            continue
        tried += 1
        payloads = np.arange(2**code.payload)[:, None] >> np.arange(code.payload) & 1
        _, llr = textbook.transmit(code, 40, 0, rng)
        best = (llr @ (2.0 * nupga.encode(code, payloads) - 1).T).max(axis=1)
        bits, ok = nupga.Decoder(code, list_size).decode(llr)
        found = (llr * (2.0 * nupga.encode(code, bits) - 1)).sum(axis=1)
        # Rounding may decide between codewords that are nearly as close.
        assert (best - found < 0.15 * np.abs(llr).mean() * code.length**0.5)[ok].all(), code
        assert ok.mean() > 0.9


@pytest.mark.parametrize("list_size", LIST_SIZES)
def test_a_result_depends_on_neither_neighbours_nor_instruction_set(list_size, on_every_target):
    rng = np.random.default_rng(list_size)
    for _ in range(25):
        code = textbook.random_code(rng, most_levels=9 if list_size <= 32 else 7)
        _, llr = textbook.transmit(code, 70, rng.uniform(-2, 6), rng)
        # Whole numbers make ties, where an order of paths would show.
        llr[::2] = np.round(llr[::2])
        alone = nupga.Decoder(code, list_size)
        one_by_one = [alone.decode(frame) for frame in llr]
        expected = [b.tolist() for b, _ in one_by_one], [ok.tolist() for _, ok in one_by_one]
        for result in on_every_target(lambda c=code, x=llr: decode(c, x, list_size)):
            assert result == expected, code


@pytest.mark.parametrize("size", [2, 8, 16, 32, 128])
def test_zeros_in_an_uncoded_frame_are_decided_alike_in_any_batch(size):
    code = nupga.Code(mother_length=size, info_positions=range(size))
    llr = np.random.default_rng(1).integers(-1, 2, (40, size))
    assert decode(code, llr, 1)[0] == [decode(code, frame, 1)[0] for frame in llr]


@pytest.mark.parametrize("list_size", [1, 8, 64])
def test_a_mother_code_decodes_recovered_frames_alike(list_size):
    rng = np.random.default_rng(list_size)
    for _ in range(60):
        code = textbook.random_code(rng)
        _, llr = textbook.transmit(code, 10, 1, rng)
        sent = code.sent_positions.size
        recovered = np.zeros((10, code.mother.length), np.float32)
        np.add.at(recovered.T, code.sent_positions, llr.T[:sent])
        recovered[:, code.shortened_positions] = -np.inf
        recovered[:, code.mother_length :] = llr[:, sent:]
        assert decode(code.mother, recovered, list_size) == decode(code, llr, list_size), code


@pytest.mark.parametrize("options", [(1,), (8,), (64,), (32, True)])
def test_threads_change_nothing(link, options):
    code, _, llr = link
    many = np.tile(llr, (5, 1))[:-1]
    assert decode(code, many, *options, threads=3) == decode(code, many, *options)


def test_threads_may_share_a_decoder(link):
    code, _, llr = link
    shared = nupga.Decoder(code, threads=2)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda start: shared.decode(llr[start:])[0].tolist(), range(40))
    expected = decode(code, llr)[0]
    assert list(results) == [expected[start:] for start in range(40)]


def test_decoding_releases_the_gil(link):
    code, _, llr = link
    decoder, inside, interval = nupga.Decoder(code, 1024), [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: inside.extend(decoder.decode(llr)))
    sys.setswitchinterval(100)
    try:
        # With no forced switches, start() returns only once the worker lets go of the GIL.
        worker.start()
        assert not inside
    finally:
        sys.setswitchinterval(interval)
        worker.join()


@pytest.mark.parametrize("list_size", [1, 8])
def test_the_verdict_tells_good_frames_from_bad(list_size):
    code = nupga.design(200, 100, crc="crc24")
    sent, llr = textbook.transmit(code, 300, 2, np.random.default_rng(1))
    bits, ok = nupga.Decoder(code, list_size).decode(llr)
    right = (bits == sent).all(axis=1)
    assert 20 < ok.sum() < 280
    assert right[ok].all()
    # A few frames are wrong in their check bits alone.
    assert right[~ok].mean() < 0.1


@pytest.mark.parametrize("dtype", [np.float16, np.float64, np.longdouble, ">f4", np.int8, int])
def test_any_dtype_stride_and_batch_shape(link, dtype):
    code, _, llr = link
    whole = np.round(llr * 16)
    bits, ok = decode(code, whole)
    scattered = np.asfortranarray(whole.astype(dtype).reshape(3, 100, -1))[::-1]
    result = nupga.Decoder(code).decode(scattered)
    assert result[0][::-1].reshape(300, -1).tolist() == bits
    assert result[1][::-1].ravel().tolist() == ok
    assert decode(code, scattered[2, 0]) == (bits[0], ok[0])
    assert decode(code, scattered[0, :0]) == ([], [])


def test_a_decoder_can_be_pickled(link):
    code, _, llr = link
    twin = pickle.loads(pickle.dumps(nupga.Decoder(code, 4)))
    assert twin.decode(llr)[0].tolist() == decode(code, llr, 4)[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"list_size": 3}, "list_size is 3: use a power of two from 1 to 1024"),
        ({"list_size": 0}, "list_size is 0"),
        ({"list_size": 2048}, "list_size is 2048"),
        ({"list_size": 2**40}, "list_size is 1099511627776"),
        ({"list_size": 8.0}, "list_size is 8.0"),
        ({"threads": 0}, "threads is 0"),
        ({"adaptive": True}, "no CRC"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nupga.Decoder(nupga.design(8, 4, crc=None), **options)


@pytest.mark.parametrize(
    ("llr", "message"),
    [
        (np.zeros(256), r"shape \(256,\), but the code's length is 200"),
        (1.0, r"shape \(\)"),
        (np.zeros(200, complex), "take the real part"),
        (np.zeros(200, np.uint8), "cannot be negative"),
        (["1"] * 200, "use real numbers"),
    ],
)
def test_bad_arrays_are_named(link, llr, message):
    with pytest.raises((ValueError, TypeError), match=message):
        nupga.Decoder(link[0]).decode(llr)
