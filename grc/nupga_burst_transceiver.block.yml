id: nupga_burst_transceiver
label: Polar Burst Transceiver
category: '[NUPGA Polar Codes]/Radio'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 1e6
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: 250e3
- id: address
  label: Address
  dtype: int
  default: '1'
- id: peer
  label: Peer
  dtype: int
  default: '2'
- id: half_duplex
  label: Frequency
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [One Each Way, Shared]
- id: modulation
  label: Modulation
  dtype: string
  default: auto
  options: [auto, bpsk, qpsk, 16qam]
  option_labels: [Automatic, BPSK, QPSK, 16-QAM]
  hide: ${ 'part' if modulation == 'auto' else 'none' }
- id: rate
  label: Rate
  dtype: real
  default: '0'
  hide: ${ 'none' if rate else 'part' }
- id: max_offset_hz
  label: Max Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if max_offset_hz else 'part' }
- id: frequency_offset
  label: Frequency Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency_offset else 'part' }
- id: fill
  label: Between Bursts
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: [Zeros, Nothing]
  hide: ${ 'part' if fill else 'none' }
- id: patience
  label: Patience (s)
  dtype: real
  default: '120'
  hide: part
- id: max_queue
  label: Max Queue
  dtype: int
  default: '100000'
  hide: part
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
  hide: part
- id: roll_off
  label: Roll-off
  dtype: real
  default: '0.35'
  hide: part
- id: list_size
  label: List Size
  dtype: int
  default: '8'
  hide: part
- id: label
  label: Label
  dtype: string
  default: Link
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- label: in
  dtype: complex
- id: pdus
  domain: message
  optional: true

outputs:
- label: out
  dtype: complex
- id: pdus
  domain: message
  optional: true
- id: reports
  domain: message
  optional: true
- id: status
  domain: message
  optional: true

asserts:
- ${ nupga._companion.allow_typing() }
- ${ 0 < 2 * symbol_rate <= sample_rate <= 10000 * symbol_rate or not "Sample Rate must be 2 to 10000 times the Symbol Rate" }
- ${ 0 <= address <= 254 or not "Address must be 0 to 254" }
- ${ 0 <= peer <= 255 and peer != address or not "Peer must be another station's address, or 255 to broadcast" }
- ${ modulation in ('auto', 'bpsk', 'qpsk', '16qam') or not "Modulation must be auto, bpsk, qpsk or 16qam" }
- ${ rate == 0 or 0.25 <= rate <= 1 or not "Rate must be 0.25 to 1, or 0 to have it chosen" }
- ${ 0 <= max_offset_hz <= max(0, min(10 * symbol_rate, (sample_rate - symbol_rate) / 2)) or not "Max Offset must be 0 to (Sample Rate - Symbol Rate) / 2, and 10 Symbol Rates at most" }
- ${ abs(frequency_offset) <= sample_rate / 2 or not "Frequency Offset must be within half the Sample Rate" }
- ${ patience > 0 or not "Patience must be more than 0" }
- ${ max_queue >= 1 or not "Max Queue must be 1 or more" }
- ${ length_tag or not "Length Tag needs a name, such as packet_len" }
- ${ 0.1 <= roll_off <= 1 or not "Roll-off must be 0.1 to 1" }
- ${ list_size in [2**n for n in range(nupga._native_codec.MAX_LIST_SIZE.bit_length())] or not "List Size must be a power of two that the decoder has, such as 1, 8 or 32" }

templates:
  imports: from gnuradio import nupga
  make: |-
    nupga.burst_transceiver(${sample_rate}, ${symbol_rate}, ${address}, ${peer}, modulation=${modulation}, rate=(${rate}) or None, half_duplex=${half_duplex}, max_offset_hz=(${max_offset_hz}) or None, frequency_offset=${frequency_offset}, patience=${patience}, max_queue=${max_queue}, fill=${fill}, length_tag=${length_tag}, roll_off=${roll_off}, list_size=${list_size})
    if ${label} and hasattr(self, 'top_layout'):
        self._${id}_win = self.${id}.widget(${label})
        ${(gui_hint() % ('self._%s_win' % id)).replace('\n', '\n    ')}
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_peer', peer) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_modulation', modulation) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', f"({rate}) or None") }

documentation: |-
  One end of a two-way link. Connect a device's source to "in" and its sink to "out". PDUs of up to 2037 bytes, or text, arrive at the other station once and in order. The link is neither encrypted nor authenticated.

  The port "reports" gives every PDU back, with the metadata outcome = delivered, broadcast or given_up. The port "status" gives modulation, rate, SNR both ways, round trip and the PDUs waiting.

  Address: this station's, from 0 to 254.
  Peer: where PDUs go, unless their metadata has a "destination". 255 is a broadcast, which is not acknowledged.
  Frequency: on a shared one, stations listen before they send and take turns. Set all stations alike.
  Modulation, Rate: with Automatic and 0, they follow what the other station reports.
  Max Offset: how far the carriers may be apart. 0 stands for a twentieth of the Symbol Rate.
  Frequency Offset: where the other station lies in the input. It does not move what is sent.
  Between Bursts: HackRF, Pluto, Lime and simulations need zeros. A UHD sink does not.
  Patience: how long the other station may be silent before a PDU is given up. Time is counted in received samples.
  Max Queue: how many PDUs may wait. More are given up.
  Length Tag: the key of a tag on each burst's first sample that holds its length in samples.
  Label: the title under which a window shows the status. Leave it empty to show none.

  While running, only Peer, Modulation and Rate can change.

file_format: 1
