id: nupga_bpsk_mod
label: BPSK Modulator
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
    suffix: [bf, bc]
  hide: part

inputs:
- label: in
  dtype: byte

outputs:
- label: out
  dtype: ${type}

templates:
  imports: from gnuradio import nupga
  make: nupga.bpsk_mod_${type.suffix}()

documentation: |-
  Reads one bit per byte, and writes +1 for a one and -1 for a zero.

  Nothing can change while running.

file_format: 1
