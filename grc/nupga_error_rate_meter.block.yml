id: nupga_error_rate_meter
label: Error Rate Meter
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: nupga_code_0.payload
- id: history
  label: History
  dtype: int
  default: '100'

inputs:
- id: counts
  domain: message

outputs:
- label: ber
  dtype: float
  vlen: ${ history }
- label: fer
  dtype: float
  vlen: ${ history }

asserts:
- ${ frame_bits >= 1 or not "Frame Bits is the payload of the code" }
- ${ 2 <= history < 65536 or not "History must be 2 to 65535 points" }

templates:
  imports: from gnuradio import nupga
  make: nupga.error_rate_meter(${frame_bits}, ${history})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_frame_bits', frame_bits) }

documentation: |-
  Turns the totals of one BER Sink into its error rates over the last second, so that they follow a slider.

  The outputs give log10 of the BER and of the FER over time, for a QT GUI Vector Sink. There is a point every 0.2 s, and the oldest comes first. A second without errors is drawn at -9.

  A Function Probe can call ber, fer, throughput (bits a second in good frames), or summary, which is a line of all three.

  Frame Bits: as in the BER Sink.
  History: the points in each vector.

  While running, only Frame Bits can change.

file_format: 1
