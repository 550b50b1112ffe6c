id: nupga_harq_decoder
label: Polar HARQ Combiner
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
- id: list_size
  label: List Size
  dtype: int
  default: '8'

inputs:
- id: pdus
  domain: message

outputs:
- id: pdus
  domain: message
  optional: true
- id: failed
  domain: message
  optional: true
- id: feedback
  domain: message

asserts:
- ${ nupga._companion.allow_typing() }
- ${ 1 <= len(lengths) <= 16 and list(lengths) == sorted(set(lengths)) or not "Total Lengths must be 1 to 16 rising numbers" }
- ${ payload % 8 == 0 or not "Payload must be a multiple of 8 bits" }
- ${ crc and nupga.harq_codes(lengths, payload, crc, 'repeat') or not "Payload and a CRC must fit the first length" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }

templates:
  imports: from gnuradio import nupga
  make: nupga.harq_decoder(nupga.harq_codes(${lengths}, ${payload}, ${crc}, '${scheme}'), ${list_size})

documentation: |-
  Combines the soft values of each frame's rounds, delivers the frame once it passes its CRC, and answers each round at "feedback". The rounds' values must be on one scale, as LLRs are.

  Total Lengths, Payload, CRC, Scheme: as in the Polar HARQ Sender.
  List Size: as in the Polar Decoder.

  Nothing can change while running.

file_format: 1
