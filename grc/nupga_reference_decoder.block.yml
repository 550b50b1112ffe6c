id: nupga_reference_decoder
label: Slow Reference Decoder
category: '[NUPGA Polar Codes]/Study'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: exact
  label: Exact Box-Plus
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: prune
  label: Pruning Threshold
  dtype: real
  default: '0.0'
  hide: ${ 'none' if prune else 'part' }

inputs:
- label: in
  dtype: float
- id: code
  domain: message
  optional: true

outputs:
- label: out
  dtype: byte
- label: ok
  dtype: byte
  optional: true

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }
- ${ 0 <= prune <= 1 or not "Pruning Threshold must be 0 to 1" }

templates:
  imports: from gnuradio import nupga
  make: nupga.reference_decoder_fb(${code}, ${list_size}, ${exact}, ${prune})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code, 'unless_tagged=True') }

documentation: |-
  A slow floating-point decoder that follows the textbook equations, with the ports of the Polar Decoder. Its first use takes some seconds to compile.

  Exact Box-Plus: in place of min-sum. The input must then be true LLRs.
  Pruning Threshold: drop paths less than this many times as likely as the best; 0 drops none.

  While running, only Code can change, as in the Polar Decoder.

file_format: 1
