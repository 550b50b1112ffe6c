id: nupga_packet_encoder
label: Polar Packet Framer
category: '[NUPGA Polar Codes]/Own Modem'
flags: [python]

parameters:
- id: rate
  label: Rate
  dtype: real
  default: '0.5'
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

outputs:
- label: bits
  dtype: byte

asserts:
- ${ 0.25 <= rate <= 1 or not "Rate must be 0.25 to 1" }
- ${ length_tag or not "Length Tag needs a name, such as packet_len" }
- ${ max_queue >= 1 or not "Max Queue must be 1 or more" }

templates:
  imports: from gnuradio import nupga
  make: nupga.packet_encoder(${rate}, length_tag=${length_tag}, rate_from_metadata=${rate_from_metadata}, max_queue=${max_queue})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate) }

documentation: |-
  Reads PDUs of 1 to 2044 bytes and writes packets, one bit per byte: a sync word, a header, and a body in a polar code that fits it. Send a 1 as +1. A message that is no such PDU is logged, counted and skipped.

  Rate: 0.25 to 1, rounded to 120ths. It can change while running, here or by a number at the port "rate". A PDU's metadata key "rate" overrides it. The decoder follows by itself.
  Length Tag: the key of a tag on each packet's first bit that holds its length in bits. The PDU's metadata become tags there too, but tx_eob on the last bit.
  Rate From Metadata: choose No to send received PDUs on at this block's rate, and not at the one that they came with.
  Max Queue: how many PDUs may wait for the output. More are dropped, logged and counted.

  While running, only Rate can change.

file_format: 1
