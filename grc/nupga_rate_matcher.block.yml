id: nupga_rate_matcher
label: Polar Rate Matcher
category: '[NUPGA Polar Codes]/Study'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0

inputs:
- label: in
  dtype: byte
- id: code
  domain: message
  optional: true

outputs:
- label: out
  dtype: byte

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }

templates:
  imports: from gnuradio import nupga
  make: nupga.rate_matcher_bb(${code})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code, 'unless_tagged=True') }

documentation: |-
  Reads frames of the mother code and writes frames of the code: drops shortened and punctured bits, and repeats and reorders the others.

  The Polar Encoder does this itself. Use this block only after an encoder whose Code is the mother code, such as nupga_code_0.mother.

  While running, only Code can change, as in the Polar Decoder.

file_format: 1
