id: nupga_rate_recovery
label: Polar Rate Recovery
category: '[NUPGA Polar Codes]/Study'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0

inputs:
- label: in
  dtype: float

outputs:
- label: out
  dtype: float

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }

templates:
  imports: from gnuradio import nupga
  make: nupga.rate_recovery_ff(${code})

documentation: |-
  Reads soft frames of the code and writes soft frames of its mother code: -inf for a shortened bit, 0 for a punctured bit, and the sum for a repeated one.

  The Polar Decoder does this itself. Use this block only before a decoder whose Code is the mother code, such as nupga_code_0.mother.

file_format: 1
