id: nupga_modulator
label: QAM Modulator
category: '[NUPGA Polar Codes]/Modulation'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: raw
  default: "'16qam'"
  options: ["'bpsk'", "'qpsk'", "'16qam'", "'64qam'", "'256qam'"]
  option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }

inputs:
- label: in
  dtype: byte

outputs:
- label: out
  dtype: complex

asserts:
- ${ nupga._companion.allow_typing() }
- ${ nupga.modulate([], modulation).size == 0 or not "Modulation must be a name or a Constellation Object" }

templates:
  imports: from gnuradio import nupga
  make: nupga.modulator_bc(${modulation}, length_tag=${length_tag})

documentation: |-
  Reads one bit per byte and writes symbols. Give the Polar Code the same modulation.

  Modulation: Gray coded and of unit energy; or type the ID of a Constellation Object, such as 8-PSK.
  Length Tag: tags with this key are changed to count symbols.

  Nothing can change while running.

file_format: 1
