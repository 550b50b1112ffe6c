id: nupga_burst_transmitter
label: Polar Burst Transmitter
category: '[NUPGA Polar Codes]/Radio'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: rate
  label: Rate
  dtype: real
  default: '0.5'
- id: fill
  label: Fill With Zeros
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: packet_format
  label: Packet Format
  dtype: int
  default: '1'
  options: ['1', '2']
  hide: ${ 'none' if packet_format == 2 else 'part' }
- id: modulation
  label: Modulation
  dtype: string
  default: bpsk
  options: [bpsk, qpsk, 16qam]
  option_labels: [BPSK, QPSK, 16-QAM]
  hide: ${ 'none' if packet_format == 2 else 'all' }
- id: rounds
  label: Rounds
  dtype: int
  default: '1'
  hide: ${ 'none' if packet_format == 2 else 'all' }
- id: ack_timeout
  label: Ack Timeout (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if packet_format == 2 else 'all' }
- id: window
  label: Window
  dtype: int
  default: '1'
  hide: ${ 'none' if packet_format == 2 and ack_timeout else 'all' }
- id: roll_off
  label: Roll-off
  dtype: real
  default: '0.35'
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
- id: rate_from_metadata
  label: Rate From Metadata
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate_from_metadata else 'none' }
- id: max_queue
  label: Max Queue
  dtype: int
  default: '100000'
  hide: part

inputs:
- id: pdus
  domain: message
- id: rate
  domain: message
  optional: true
- id: modulation
  domain: message
  optional: true
  hide: ${ packet_format != 2 }
- id: acks
  domain: message
  optional: true
  hide: ${ packet_format != 2 }

outputs:
- label: out
  dtype: complex

asserts:
- ${ nupga._companion.allow_typing() }
- ${ 2 <= samples_per_symbol <= 10000 or not "Samples/Symbol must be 2 to 10000" }
- ${ 0.1 <= roll_off <= 1 or not "Roll-off must be 0.1 to 1" }
- ${ 0.25 <= rate <= 1 or not "Rate must be 0.25 to 1" }
- ${ length_tag or not "Length Tag needs a name, such as packet_len" }
- ${ max_queue >= 1 or not "Max Queue must be 1 or more" }
- ${ packet_format in (1, 2) or not "Packet Format must be 1 or 2" }
- ${ rounds >= 1 or not "Rounds must be 1 or more" }
- ${ ack_timeout >= 0 or not "Ack Timeout must be 0 or more" }
- ${ 1 <= window <= 32 or not "Window must be 1 to 32" }

templates:
  imports: from gnuradio import nupga
  make: |-
    nupga.burst_transmitter(${samples_per_symbol}, ${rate}, roll_off=${roll_off}, length_tag=${length_tag}, rate_from_metadata=${rate_from_metadata}, max_queue=${max_queue}, fill=${fill}\
    % if str(packet_format) != '1':
    , packet_format=${packet_format}, modulation=${modulation}, rounds=${rounds}, ack_timeout=${ack_timeout}, window=${window}\
    % endif
    )
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_modulation', f"{modulation} if {packet_format} == 2 else 'bpsk'") }

documentation: |-
  Reads PDUs of 1 to 2044 bytes and writes each as a burst with root-raised-cosine pulses, ready for a device. No magnitude exceeds 0.9. Text, as from a Message Edit Box, is sent as UTF-8.

  Samples/Symbol: the sample rate over the symbol rate. It need not be whole.
  Rate: 0.25 to 1. It can change while running, here or by a number at the port "rate". The receiver follows by itself.
  Fill With Zeros: choose Yes for a HackRF, Pluto, Lime or sound card, which send only whole buffers, and No for a USRP. With No, nothing is written between bursts. Either way, give the sink no length tag.
  Packet Format: 1 is BPSK in one burst. 2 has the next four settings, and only the Polar Burst Receiver reads it.
  Modulation: it can change while running, here or by its name at the port "modulation".
  Rounds: the most bursts for one packet. The receiver combines them.
  Ack Timeout: with 0, every round is sent. Otherwise a further round follows when the port "acks" reports a failure, or nothing for this long after the burst has left. Bring the receiver's "acks" there by any way back, or let the Polar Burst Transceiver do all this.
  Window: how many packets may be under way at once. With 1 they arrive in order.
  Length Tag: the key of a tag on each burst's first sample that holds its length in samples. That sample also gets tx_sob and the PDU's metadata, such as tx_time, and the last gets tx_eob.
  Rate From Metadata: choose No to send received PDUs on at this block's rate and modulation, and not at those that they came with.
  Max Queue: how many PDUs may wait for the output. More are dropped, logged and counted.

  While running, only Rate and Modulation can change.

file_format: 1
