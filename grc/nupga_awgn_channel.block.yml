id: nupga_awgn_channel
label: AWGN Channel
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: type
  label: Samples
  dtype: enum
  default: float
  options: [float, complex]
  option_labels: [Real, Complex]
  option_attributes:
    suffix: [ff, cc]
  hide: part
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '2.5'
- id: rate
  label: Rate
  dtype: real
  default: nupga_code_0.rate
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

inputs:
- label: in
  dtype: ${type}

outputs:
- label: out
  dtype: ${type}

asserts:
- ${ ebn0_db >= -100 or not "Eb/N0 must be -100 dB or more" }
- ${ 1e-9 <= rate <= 64 or not "Rate is the payload bits per sample, above 0 and up to 64" }
- ${ 0 <= seed < 2**64 or not "Seed must be 0 to 2**64 - 1" }

templates:
  imports: from gnuradio import nupga
  make: nupga.awgn_channel_${type.suffix}(${ebn0_db}, ${rate}, ${seed})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_ebn0_db', ebn0_db) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate) }

documentation: |-
  Adds Gaussian noise to samples of unit energy. Each real component gets the variance 1 / (2 Rate Eb/N0).

  Eb/N0: per payload bit; float('inf') means no noise. It can change while running.
  Rate: payload bits per sample. That is the code's rate for BPSK, and twice that for QPSK.
  Seed: the same seed gives the same noise.

file_format: 1
