id: nupga_ber_sink
label: BER Sink
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: nupga_code_0.payload
- id: max_errors
  label: Stop at Frame Errors
  dtype: int
  default: '0'
  hide: ${ 'none' if max_errors else 'part' }
- id: max_frames
  label: Stop at Frames
  dtype: int
  default: '0'
  hide: ${ 'none' if max_frames else 'part' }
- id: packed
  label: Packed Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if packed else 'part' }

inputs:
- label: sent
  dtype: byte
- label: received
  dtype: byte
- label: ok
  dtype: byte
  optional: true

outputs:
- id: counts
  domain: message
  optional: true

asserts:
- ${ 1 <= frame_bits <= 2**24 or not "Frame Bits is the payload of the code, 1 to 2**24" }
- ${ not packed or frame_bits % 8 == 0 or not "A packed payload must be a multiple of 8 bits" }
- ${ min(max_errors, max_frames) >= 0 or not "A limit is a positive count, or 0 for none" }

templates:
  imports: from gnuradio import nupga
  make: >-
    nupga.ber_sink_b(${frame_bits}, max_errors=${max_errors}, max_frames=${max_frames},
    packed=${packed})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_frame_bits', frame_bits, 'unless_tagged=True') }

documentation: |-
  Counts bit and frame errors between the payload sent and the payload received. With the decoder's "ok" connected, it also counts the wrong frames that passed their CRC.

  The port "counts" gives a dictionary of frames, frame_errors, bit_errors, undetected_errors, ber and fer, up to ten times a second and at the end. A Function Probe can call methods of the same names.

  Stop at Frame Errors, Stop at Frames: end the flowgraph at that count; 0 means never. Set both, as a good link may never make enough errors.

  While running, only Frame Bits can change. It follows the decoder's tags, or its variable where there are none.

file_format: 1
