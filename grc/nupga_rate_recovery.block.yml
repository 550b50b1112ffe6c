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
- id: code
  domain: message
  optional: true

outputs:
- label: out
  dtype: float

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }

templates:
  imports: from gnuradio import nupga
  make: nupga.rate_recovery_ff(${code})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code, 'unless_tagged=True') }

documentation: |-
  Reads soft frames of the code and writes soft frames of its mother code: -inf for a shortened bit, 0 for a punctured bit, and the sum for a repeated one.

  The Polar Decoder does this itself. Use this block only before a decoder whose Code is the mother code, such as nupga_code_0.mother.

  While running, only Code can change, as in the Polar Decoder.

file_format: 1
