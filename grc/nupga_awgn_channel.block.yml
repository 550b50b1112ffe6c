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
- id: snr
  label: Set by
  dtype: enum
  default: ebn0
  options: [ebn0, esn0]
  option_labels: [Eb/N0, Es/N0]
  hide: part
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '2.5'
  hide: ${ 'none' if snr == 'ebn0' else 'all' }
- id: rate
  label: Code or Rate
  # As text, the hidden field cannot fail in a flowgraph without that code.
  dtype: ${ 'raw' if snr == 'ebn0' else 'string' }
  default: nupga_code_0
  hide: ${ 'none' if snr == 'ebn0' else 'all' }
- id: esn0_db
  label: Es/N0 (dB)
  dtype: real
  default: '0'
  hide: ${ 'none' if snr == 'esn0' else 'all' }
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
- ${ snr != 'ebn0' or ebn0_db >= -100 or not "Eb/N0 must be -100 dB or more" }
- ${ snr != 'esn0' or esn0_db >= -100 or not "Es/N0 must be -100 dB or more" }
- ${ snr != 'ebn0' or isinstance(rate, nupga.Code) or 1e-9 <= rate <= 64 or not "Rate is the payload bits per sample, above 0 and up to 64, or a Polar Code's ID" }
- ${ 0 <= seed < 2**64 or not "Seed must be 0 to 2**64 - 1" }

templates:
  imports: from gnuradio import nupga
  make: |-
    % if snr == 'ebn0':
    nupga.awgn_channel_${type.suffix}(${ebn0_db}, ${rate}, seed=${seed})\
    % else:
    nupga.awgn_channel_${type.suffix}(esn0_db=${esn0_db}, seed=${seed})\
    % endif
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, f'set_{snr}_db', ebn0_db if snr == 'ebn0' else esn0_db) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate if snr == 'ebn0' else '1', 'unless_tagged=True') }

documentation: |-
  Adds Gaussian noise to samples of unit energy. Each real component gets the variance 1 / (2 Es/N0).

  Eb/N0: per payload bit; float('inf') means no noise.
  Code or Rate: the payload bits per sample, which turn Eb/N0 into Es/N0. A Polar Code's ID gives its rate, times the bits of its Modulation for complex samples. For a code without a Modulation, sent as QPSK, type 2 * ID.rate.
  Es/N0: per sample, whatever the code.
  Seed: the same seed gives the same noise.

  While running, only Eb/N0, Es/N0 and Code or Rate can change.

file_format: 1
