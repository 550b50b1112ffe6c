id: nupga_pdu_encoder
label: Polar PDU Encoder
category: '[NUPGA Polar Codes]/Own Modem'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: padding
  label: Padding
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if padding else 'part' }
- id: packed_output
  label: Packed Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if packed_output else 'part' }

inputs:
- id: pdus
  domain: message
- id: code
  domain: message
  optional: true

outputs:
- id: pdus
  domain: message

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ padding or code.payload % 8 == 0 or not "Without padding the payload must be a multiple of 8 bits" }
- ${ not packed_output or code.length % 8 == 0 or not "A packed output needs a length that is a multiple of 8" }

templates:
  imports: from gnuradio import nupga
  make: nupga.pdu_encoder(${code}, padding=${padding}, packed_output=${packed_output})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code) }

documentation: |-
  Turns a PDU of bytes into a PDU of code bits, one per byte, with no sync word or header: for chains such as OFDM that frame packets themselves. A PDU must fill whole frames; one that does not is logged, counted and skipped.

  Code: the ID of a Polar Code block.
  Padding: take PDUs of any size. It costs at least one bit, and the decoder needs it too.
  Packed Output: eight code bits a byte, MSB first.

  While running, only Code can change: by its variable, or by a message to "code". Each PDU then names its code in its metadata, for the decoder.

file_format: 1
