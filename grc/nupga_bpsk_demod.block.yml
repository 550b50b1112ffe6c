id: nupga_bpsk_demod
label: BPSK Demodulator
category: '[NUPGA Polar Codes]/Modulation'
flags: [python]

parameters:
- id: type
  label: Samples
  dtype: enum
  default: float
  options: [float, complex]
  option_labels: [Real, Complex]
  option_attributes:
    suffix: [ff, cf]
  hide: part
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '2.5'
- id: rate
  label: Rate
  dtype: real
  default: nupga_code_0.rate

inputs:
- label: in
  dtype: ${type}

outputs:
- label: out
  dtype: float

asserts:
- ${ ebn0_db >= -100 or not "Eb/N0 must be -100 dB or more" }
- ${ 1e-9 <= rate <= 64 or not "Rate is the payload bits per sample, above 0 and up to 64" }

templates:
  imports: from gnuradio import nupga
  make: nupga.bpsk_demod_${type.suffix}(${ebn0_db}, ${rate})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_ebn0_db', ebn0_db) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate) }

documentation: |-
  Reads BPSK samples and writes log-likelihood ratios, positive for a one: the real part times 4 Rate Eb/N0.

  Eb/N0, Rate: as in the AWGN Channel. The Polar Decoder ignores the scale, so a wrong Eb/N0 costs it nothing.

file_format: 1
