id: nupga_encoder
label: Polar Encoder
category: '[NUPGA Polar Codes]/Coding'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: packed
  label: Packed Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if packed else 'part' }
- id: packed_output
  label: Packed Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if packed_output else 'part' }
- id: align_tag
  label: Align on Tag
  dtype: string
  default: ''
  hide: ${ 'none' if align_tag else 'part' }
- id: length_tag
  label: Length Tag
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }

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
- ${ not packed or code.payload % 8 == 0 or not "A packed payload must be a multiple of 8 bits" }
- ${ not packed_output or code.length % 8 == 0 or not "A packed output needs a length that is a multiple of 8" }

templates:
  imports: from gnuradio import nupga
  make: >-
    nupga.encoder_bb(${code}, packed=${packed}, packed_output=${packed_output},
    align_tag=${align_tag}, length_tag=${length_tag})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code) }

documentation: |-
  Adds the CRC, encodes and matches the rate: reads the code's payload bits and writes its length bits, one bit per byte. Tags move to the first item of their frame.

  Code: the ID of a Polar Code block.
  Packed Payload, Packed Output: eight bits a byte on that side, MSB first.
  Align on Tag: a tag with this key starts a new frame. A frame cut short is filled with zeros, and items before the first tag are dropped.
  Length Tag: each frame written gets a tag with this key that holds its size.

  While running, only Code can change: by its variable, or by a message to "code". The next frame then gets a tag, which the blocks behind it follow.

file_format: 1
