from collections.abc import Callable
from enum import Enum
from typing import Any

import numpy as np
from gnuradio import fec, gr
from numpy.typing import NDArray

from ._code import Code
from ._native_codec import CheckedCode

class _CodeBlock(gr.block):
    def code(self) -> Code: ...
    def set_code(self, code: Code, *, unless_tagged: bool = False) -> None: ...

class FrameRole(Enum):
    rate_matcher = 1
    rate_recovery = 2
    decoder = 3

class FrameBlock(_CodeBlock):
    def __init__(
        self,
        name: str,
        role: FrameRole,
        input_size: int,
        output_sizes: list[int],
        code: Code,
        make_coder: Callable[[Code, bool], object],
        /,
    ) -> None: ...

def code_to_pmt(code: CheckedCode, mother: bool, /) -> Any: ...
def code_from_pmt(value: Any, /) -> Code: ...

class encoder_bb(_CodeBlock):
    def __init__(
        self,
        code: Code,
        *,
        packed: bool = False,
        packed_output: bool = False,
        align_tag: str = "",
        length_tag: str = "",
    ) -> None: ...

class _DecoderBlock(_CodeBlock):
    def list_size(self) -> int: ...
    def set_list_size(self, list_size: int) -> None: ...

class decoder_fb(_DecoderBlock):
    def __init__(
        self,
        code: Code,
        list_size: int = 8,
        adaptive: bool = False,
        *,
        threads: int = 1,
        packed: bool = False,
        align_tag: str = "",
        length_tag: str = "",
        max_risk: float | None = None,
    ) -> None: ...

class decoder_bb(_DecoderBlock):
    def __init__(
        self,
        code: Code,
        list_size: int = 8,
        adaptive: bool = False,
        *,
        threads: int = 1,
        packed: bool = False,
        align_tag: str = "",
        length_tag: str = "",
    ) -> None: ...

class soft_decoder_ff(_DecoderBlock):
    def __init__(
        self,
        code: Code,
        list_size: int = 8,
        adaptive: bool = False,
        *,
        threads: int = 1,
        align_tag: str = "",
        length_tag: str = "",
        max_risk: float | None = None,
    ) -> None: ...

class bpsk_mod_bf(gr.sync_block):
    def __init__(self) -> None: ...

class bpsk_mod_bc(gr.sync_block):
    def __init__(self) -> None: ...

class _SnrBlock(gr.sync_block):
    def ebn0_db(self) -> float: ...
    def rate(self) -> float: ...
    def set_ebn0_db(self, ebn0_db: float) -> None: ...
    def esn0_db(self) -> float: ...
    def set_esn0_db(self, esn0_db: float) -> None: ...
    def set_rate(self, rate: float | Code, *, unless_tagged: bool = False) -> None: ...

class awgn_channel_ff(_SnrBlock):
    def __init__(
        self,
        ebn0_db: float | None = None,
        rate: float | Code | None = None,
        seed: int = 0,
        *,
        esn0_db: float | None = None,
    ) -> None: ...

class awgn_channel_cc(_SnrBlock):
    def __init__(
        self,
        ebn0_db: float | None = None,
        rate: float | Code | None = None,
        seed: int = 0,
        *,
        esn0_db: float | None = None,
    ) -> None: ...

class bpsk_demod_ff(_SnrBlock):
    def __init__(
        self,
        ebn0_db: float | None = None,
        rate: float | Code | None = None,
        *,
        esn0_db: float | None = None,
    ) -> None: ...

class bpsk_demod_cf(_SnrBlock):
    def __init__(
        self,
        ebn0_db: float | None = None,
        rate: float | Code | None = None,
        *,
        esn0_db: float | None = None,
    ) -> None: ...

class bit_source_b(gr.sync_block):
    def __init__(self, seed: int = 0) -> None: ...

class ber_sink_b(gr.block):
    def __init__(
        self, frame_bits: int, *, max_errors: float = 0, max_frames: float = 0, packed: bool = False
    ) -> None: ...
    def frames(self) -> int: ...
    def frame_errors(self) -> int: ...
    def bit_errors(self) -> int: ...
    def undetected_errors(self) -> int: ...
    def ber(self) -> float: ...
    def fer(self) -> float: ...
    def frame_bits(self) -> int: ...
    def set_frame_bits(self, frame_bits: int, *, unless_tagged: bool = False) -> None: ...
    def reset(self) -> None: ...

def fec_encoder(code: Code) -> fec.generic_encoder: ...
def fec_decoder(
    code: Code, list_size: int = 8, *, adaptive: bool = False
) -> fec.generic_decoder: ...
def is_in_a_flowgraph(block: gr.basic_block) -> bool: ...

class OneSidedReport:
    def look(self, values: NDArray[np.float32], frames: int, failed: int) -> str | None: ...

class modulator_bc(gr.sync_block):
    def __init__(self, modulation: object, *, length_tag: str = "") -> None: ...

class demodulator_cf(gr.sync_block):
    def __init__(
        self, modulation: object, noise_variance: float | None = None, *, length_tag: str = ""
    ) -> None: ...
    def noise_variance(self) -> float: ...
    def set_noise_variance(self, noise_variance: float | None) -> None: ...

class fading_channel_cc(gr.sync_block):
    def __init__(
        self, block_symbols: int = 1, *, k_factor: float = 0.0, dropouts: float = 0.0, seed: int = 0
    ) -> None: ...
