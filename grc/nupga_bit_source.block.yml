id: nupga_bit_source
label: Random Bit Source
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

outputs:
- label: out
  dtype: byte

asserts:
- ${ 0 <= seed < 2**64 or not "Seed must be 0 to 2**64 - 1" }

templates:
  imports: from gnuradio import nupga
  make: nupga.bit_source_b(${seed})

documentation: |-
  Writes random bits without end, one per byte. The same seed gives the same bits.

  Nothing can change while running.

file_format: 1
