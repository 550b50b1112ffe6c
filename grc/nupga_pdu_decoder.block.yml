id: nupga_pdu_decoder
label: Polar PDU Decoder
category: '[NUPGA Polar Codes]/Own Modem'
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
  hide: ${ 'part' if max_risk is None else 'none' }
- id: padding
  label: Padding
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if padding else 'part' }

inputs:
- id: pdus
  domain: message
- id: code
  domain: message
  optional: true

outputs:
- id: pdus
  domain: message
  optional: true
- id: failed
  domain: message
  optional: true

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }
- ${ max_risk is None or 0 < max_risk <= 1 or not "Max Risk is a probability above 0, or None" }
- ${ not adaptive or code.crc or max_risk or not "Adaptive decoding needs a code with a CRC, or Max Risk" }
- ${ padding or code.payload % 8 == 0 or not "Without padding the payload must be a multiple of 8 bits" }

templates:
  imports: from gnuradio import nupga
  make: nupga.pdu_decoder(${code}, ${list_size}, ${adaptive}, padding=${padding}, max_risk=${max_risk})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code, 'unless_tagged=True') }

documentation: |-
  Turns a PDU of soft floats (positive means 1) into a PDU of bytes. If any of its frames fails, it leaves at "failed" instead, with the best guess and a reason. Values after the last whole frame are ignored.

  Code, Padding: as in the Polar PDU Encoder.
  List Size, Adaptive, Max Risk: as in the Polar Decoder.

  While running, only Code can change: by a PDU's metadata, by its variable, or by a message to "code".

file_format: 1
