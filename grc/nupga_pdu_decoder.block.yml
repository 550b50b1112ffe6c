id: nupga_pdu_decoder
label: Polar PDU Decoder
category: '[NUPGA Polar Codes]'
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

outputs:
- id: pdus
  domain: message
  optional: true
- id: failed
  domain: message
  optional: true

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256) or not "List Size must be a power of two, 1 to 256" }
- ${ not adaptive or code.crc or not "Adaptive decoding needs a code with a CRC" }
- ${ padding or code.payload % 8 == 0 or not "Without padding the payload must be a multiple of 8 bits" }

templates:
  imports: from gnuradio import nupga
  make: nupga.pdu_decoder(${code}, ${list_size}, ${adaptive}, padding=${padding})

documentation: |-
  Turns a PDU of soft floats (positive means 1) into a PDU of bytes. If any of its frames fails, it leaves at "failed" instead, with the best guess and a reason. Values after the last whole frame are ignored.

  Code, Padding: as in the Polar PDU Encoder.
  List Size, Adaptive: as in the Polar Decoder.

file_format: 1
