id: nupga_packet_decoder
label: Polar Packet Deframer
category: '[NUPGA Polar Codes]/Own Modem'
flags: [python]

parameters:
- id: list_size
  label: List Size
  dtype: int
  default: '8'

inputs:
- label: in
  dtype: float

outputs:
- id: pdus
  domain: message
  optional: true
- id: failed
  domain: message
  optional: true

asserts:
- ${ list_size in [2**n for n in range(nupga._native_codec.MAX_LIST_SIZE.bit_length())] or not "List Size must be a power of two that the decoder has, such as 1, 8 or 32" }

templates:
  imports: from gnuradio import nupga
  make: nupga.packet_decoder(${list_size})

documentation: |-
  Reads one soft value per bit, of any scale, polarity and alignment, and finds the Polar Packet Framer's packets in them. Their sizes and rates come from their headers.

  The port "pdus" gives the packets that pass their CRC-32, with the metadata rate, size, esn0_db, offset and inverted. For any other, the port "failed" gives that dictionary with a reason, and no data.

  List Size: the longest list to try on a packet that successive cancellation cannot decode. Longer lists correct more errors and take more time.

  Nothing can change while running.

file_format: 1
