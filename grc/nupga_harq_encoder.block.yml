id: nupga_harq_encoder
label: Polar HARQ Sender
category: '[NUPGA Polar Codes]/Own Modem'
flags: [python]

parameters:
- id: lengths
  label: Total Lengths
  dtype: int_vector
  default: '[256, 384, 512]'
- id: payload
  label: Payload
  dtype: int
  default: '160'
- id: crc
  label: CRC
  dtype: raw
  default: "'crc16'"
  options: ["'crc11'", "'crc16'", "'crc24c'", "'crc32'"]
  option_labels: [CRC-11, CRC-16, CRC-24C, CRC-32]
- id: scheme
  label: Scheme
  dtype: enum
  default: incremental
  options: [incremental, repeat]
  option_labels: [Incremental Redundancy, Repetition]
- id: window
  label: Window
  dtype: int
  default: '16'
  hide: part
- id: ack_timeout
  label: Ack Timeout (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if ack_timeout else 'part' }

inputs:
- id: pdus
  domain: message
- id: feedback
  domain: message

outputs:
- id: pdus
  domain: message
- id: failed
  domain: message
  optional: true

asserts:
- ${ nupga._companion.allow_typing() }
- ${ 1 <= len(lengths) <= 16 and list(lengths) == sorted(set(lengths)) or not "Total Lengths must be 1 to 16 rising numbers" }
- ${ payload % 8 == 0 or not "Payload must be a multiple of 8 bits" }
- ${ crc and nupga.harq_codes(lengths, payload, crc, 'repeat') or not "Payload and a CRC must fit the first length" }
- ${ 1 <= window <= 1024 or not "Window must be 1 to 1024" }
- ${ ack_timeout >= 0 or not "Ack Timeout must be 0 or more" }

templates:
  imports: from gnuradio import nupga
  make: nupga.harq_encoder(nupga.harq_codes(${lengths}, ${payload}, ${crc}, '${scheme}'), ${window}, ack_timeout=${ack_timeout})

documentation: |-
  Sends the first round of each PDU as a PDU of code bits, and the next round whenever the decoder's feedback asks for it. The chain must carry the metadata "sequence" and "round" to the Polar HARQ Combiner. For a radio, use the Polar Burst Transceiver instead.

  Total Lengths: the bits sent after each round.
  Payload: the bits of each PDU.
  Scheme: new code bits in each round, or the first frame's bits again. Only the latter recovers from a first round that is lost entirely.
  Window: the frames under way at once.
  Ack Timeout: the seconds without feedback after which the next round is sent. With 0, the chain must lose no PDU or feedback.

  Nothing can change while running.

file_format: 1
