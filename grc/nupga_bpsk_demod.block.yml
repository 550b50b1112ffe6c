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

inputs:
- label: in
  dtype: ${type}

outputs:
- label: out
  dtype: float

asserts:
- ${ snr != 'ebn0' or ebn0_db >= -100 or not "Eb/N0 must be -100 dB or more" }
- ${ snr != 'esn0' or esn0_db >= -100 or not "Es/N0 must be -100 dB or more" }
- ${ snr != 'ebn0' or isinstance(rate, nupga.Code) or 1e-9 <= rate <= 64 or not "Rate is the payload bits per sample, above 0 and up to 64, or a Polar Code's ID" }

templates:
  imports: from gnuradio import nupga
  make: |-
    % if snr == 'ebn0':
    nupga.bpsk_demod_${type.suffix}(${ebn0_db}, ${rate})\
    % else:
    nupga.bpsk_demod_${type.suffix}(esn0_db=${esn0_db})\
    % endif
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, f'set_{snr}_db', ebn0_db if snr == 'ebn0' else esn0_db) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_rate', rate if snr == 'ebn0' else '1', 'unless_tagged=True') }

documentation: |-
  Reads BPSK samples and writes log-likelihood ratios, positive for a one: the real part times 4 Es/N0.

  Eb/N0, Code or Rate, Es/N0: as in the AWGN Channel. The Polar Decoder ignores the scale, so a wrong level costs it nothing.

  While running, only Eb/N0, Es/N0 and Code or Rate can change.

file_format: 1
