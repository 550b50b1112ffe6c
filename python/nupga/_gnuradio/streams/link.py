"""A whole simulated link in one block."""

from gnuradio import gr

from ..._code import Code
from ..._code.arguments import flag
from ..._native_blocks import awgn_channel_ff, bpsk_demod_ff, bpsk_mod_bf, decoder_fb, encoder_bb
from .code_messages import CODE_PORT


class link_bb(gr.hier_block2):
    """Encoder, BPSK, AWGN and decoder: reads the payload and writes it as decoded.

    verdicts=True adds the decoder's second output, a byte per frame. risks=True adds that and
    the third. A message to the port "code" acts as set_code() does.
    """

    def __init__(
        self,
        code: Code,
        ebn0_db: float,
        *,
        list_size: int = 8,
        adaptive: bool = False,
        threads: int = 1,
        seed: int = 0,
        packed: bool = False,
        verdicts: bool = False,
        max_risk: float | None = None,
        risks: bool = False,
    ) -> None:
        # A hierarchical block cannot have optional ports.
        sizes = [1, 1, 4] if flag("risks", risks) else [1, 1] if flag("verdicts", verdicts) else [1]
        outputs = gr.io_signature.makev(len(sizes), len(sizes), sizes)
        super().__init__("nupga_link", gr.io_signature(1, 1, 1), outputs)
        self._encoder = encoder_bb(code, packed=packed)
        self._channel: list[awgn_channel_ff | bpsk_demod_ff] = [
            awgn_channel_ff(ebn0_db, code, seed)
        ]
        # Only a risk needs soft values of the true scale.
        if risks or max_risk is not None:
            self._channel.append(bpsk_demod_ff(ebn0_db, code))
        self._decoder = decoder_fb(
            code, list_size, adaptive, threads=threads, packed=packed, max_risk=max_risk
        )
        self.connect(self, self._encoder, bpsk_mod_bf(), *self._channel, self._decoder, self)
        for port in range(1, len(sizes)):
            self.connect((self._decoder, port), (self, port))
        self.message_port_register_hier_in(str(CODE_PORT))
        self.msg_connect(self, CODE_PORT, self._encoder, CODE_PORT)

    def code(self) -> Code:
        return self._encoder.code()

    def set_code(self, code: Code) -> None:
        """Change the code at the next frame. The noise changes with it, so that Eb/N0 stays."""
        self._encoder.set_code(code)

    def ebn0_db(self) -> float:
        return self._channel[0].ebn0_db()

    def set_ebn0_db(self, ebn0_db: float) -> None:
        for block in self._channel:
            block.set_ebn0_db(ebn0_db)

    def list_size(self) -> int:
        return self._decoder.list_size()

    def set_list_size(self, list_size: int) -> None:
        self._decoder.set_list_size(list_size)
