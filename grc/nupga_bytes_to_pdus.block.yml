id: nupga_bytes_to_pdus
label: Bytes to PDUs
category: '[NUPGA Polar Codes]/Radio'
flags: [python]

parameters:
- id: size
  label: Size
  dtype: int
  default: '1000'

inputs:
- label: in
  dtype: byte

outputs:
- id: pdus
  domain: message

asserts:
- ${ 1 <= size <= 32768 or not "Size must be 1 to 32768 bytes" }

templates:
  imports: from gnuradio import nupga
  make: nupga.bytes_to_pdus(${size})

documentation: |-
  Cuts a stream of bytes into PDUs. When the stream ends, the bytes that are left make a shorter PDU, so that a file goes whole. The stock PDU to Tagged Stream joins them again.

  Size: the bytes in each PDU. A Polar Burst Transmitter takes up to 2044.

  It reads as fast as the source gives, and the PDUs wait in the next block's queue. Put a Throttle behind a source that never ends.

  Nothing can change while running.

file_format: 1
