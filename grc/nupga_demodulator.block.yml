id: nupga_demodulator
label: QAM Demodulator
category: '[NUPGA Polar Codes]/Modulation'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: raw
  default: "'16qam'"
  options: ["'bpsk'", "'qpsk'", "'16qam'", "'64qam'", "'256qam'"]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: noise_variance
  label: Noise Variance
  dtype: raw
  default: None
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }

inputs:
- label: in
  dtype: complex
- label: gain
  dtype: complex
  optional: true

outputs:
- label: out
  dtype: float

asserts:
- ${ nupga._companion.allow_typing() }
- ${ nupga.modulate([], modulation).size == 0 or not "Modulation must be a name or a Constellation Object" }
- ${ noise_variance is None or noise_variance >= 0 or not "Noise Variance is a ratio, not dB, or None" }

templates:
  imports: from gnuradio import nupga
  make: nupga.demodulator_cf(${modulation}, ${noise_variance}, length_tag=${length_tag})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_noise_variance', noise_variance) }

documentation: |-
  Reads symbols and writes an LLR for each bit, positive for a 1. The optional input "gain" takes the channel's gain for each symbol; without it, the symbols must have the constellation's own scale.

  Modulation: as in the QAM Modulator.
  Noise Variance: the noise's power, which is 10 ** (-esn0_db / 10) for symbols of unit energy. None estimates it.
  Length Tag: tags with this key are changed to count LLRs.

  While running, only Noise Variance can change.

file_format: 1
