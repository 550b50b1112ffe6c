id: nupga_fading_channel
label: Block Fading Channel
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: block_symbols
  label: Symbols a Block
  dtype: int
  default: '1'
- id: k_factor
  label: K Factor
  dtype: real
  default: '0'
- id: dropouts
  label: Dropouts
  dtype: real
  default: '0'
  hide: ${ 'none' if dropouts else 'part' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

inputs:
- label: in
  dtype: complex

outputs:
- label: out
  dtype: complex
- label: gain
  dtype: complex
  optional: true

asserts:
- ${ block_symbols >= 1 or not "A block needs 1 symbol or more" }
- ${ k_factor >= 0 or not "K Factor is a ratio, not dB" }
- ${ 0 <= dropouts <= 1 or not "Dropouts is a probability from 0 to 1" }
- ${ 0 <= seed < 2**64 or not "Seed must be 0 to 2**64 - 1" }

templates:
  imports: from gnuradio import nupga
  make: >-
    nupga.fading_channel_cc(${block_symbols}, k_factor=${k_factor}, dropouts=${dropouts},
    seed=${seed})

documentation: |-
  Multiplies each block of symbols by a random gain of unit mean power. Put an AWGN Channel after it, and give the optional output "gain" to the QAM Demodulator.

  K Factor: the power of the direct path over that of the others. 0 is Rayleigh fading, more is Rice fading, and float('inf') is none.
  Dropouts: the chance that a block gets the gain 0.
  Seed: the same seed gives the same gains.

  Nothing can change while running.

file_format: 1
