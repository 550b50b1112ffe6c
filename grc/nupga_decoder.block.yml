id: nupga_decoder
label: Polar Decoder
category: '[NUPGA Polar Codes]/Coding'
flags: [python]

parameters:
- id: kind
  label: In and Out
  dtype: enum
  default: fb
  options: [fb, bb, ff]
  option_labels: [Floats to Bits, Signed Bytes to Bits, LLRs to LLRs]
  option_attributes:
    maker: [decoder_fb, decoder_bb, soft_decoder_ff]
    input: [float, byte, float]
    output: [byte, byte, float]
  hide: ${ 'part' if kind == 'fb' else 'none' }
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: adaptive
  label: Adaptive
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if adaptive else 'part' }
- id: max_risk
  label: Max Risk
  dtype: raw
  default: None
  hide: ${ 'all' if kind == 'bb' else 'part' if max_risk is None else 'none' }
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: ${ 'none' if threads != 1 else 'part' }
- id: packed
  label: Packed Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if kind == 'ff' else 'none' if packed else 'part' }
- id: risks
  label: Risk Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if kind == 'bb' else 'part' }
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
  dtype: ${ kind.input }
- id: code
  domain: message
  optional: true

outputs:
- label: out
  dtype: ${ kind.output }
- label: ok
  dtype: byte
  optional: true
- label: risk
  dtype: float
  optional: true
  hide: ${ not risks or kind == 'bb' }

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }
- ${ max_risk is None or 0 < max_risk <= 1 or not "Max Risk is a probability above 0, or None" }
- ${ not adaptive or code.crc or (max_risk and kind != 'bb') or not "Adaptive decoding needs a code with a CRC, or Max Risk" }
- ${ 1 <= threads <= 256 or not "Threads must be 1 to 256" }
- ${ not packed or code.payload % 8 == 0 or not "A packed payload must be a multiple of 8 bits" }

templates:
  imports: from gnuradio import nupga
  make: |-
    nupga.${kind.maker}(${code}, ${list_size}, ${adaptive}, threads=${threads}, \
    % if kind != 'ff':
    packed=${packed}, \
    % endif
    % if kind != 'bb':
    max_risk=${max_risk}, \
    % endif
    align_tag=${align_tag}, length_tag=${length_tag})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_list_size', list_size) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code, 'unless_tagged=True') }

documentation: |-
  Reads the code's length soft values and writes its payload bits. A positive value means 1, the scale does not matter, and NaN is an erasure. The optional output "ok" gives a byte per frame: 1 if it is good, 0 if it failed its CRC or was silent. Tags move to the first item of their frame.

  Code: the ID of the Polar Code block that the encoder takes.
  List Size: 1 is successive cancellation; longer lists correct more errors and take more time.
  Adaptive: try short lists first, and longer ones only while the CRC fails or may have passed by chance.
  Max Risk: a frame is good only if its chance of being wrong is no higher. Adaptive then needs no CRC. It needs true LLRs, as from a demodulator, and so do Risk Output and LLRs to LLRs.
  Risk Output: that chance for each frame. Connect "ok" too.
  In and Out: signed bytes go in without a conversion. LLRs to LLRs writes the input as it is after decoding.
  Threads: share the frames among this many cores. The output stays the same.
  Packed Payload: write eight bits a byte, MSB first.
  Align on Tag: a tag with this key starts a new frame, so a slipped sample costs one frame. Items before the first tag are dropped.
  Length Tag: each frame written gets a tag with this key that holds its size.

  While running, only Code and List Size can change. The code follows the encoder's tag. Where tags do not travel, it follows its variable or a message to "code", at the next Align on Tag if that is set.

file_format: 1
