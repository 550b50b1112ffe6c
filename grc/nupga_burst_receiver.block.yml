id: nupga_burst_receiver
label: Polar Burst Receiver
category: '[NUPGA Polar Codes]/Radio'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: roll_off
  label: Roll-off
  dtype: real
  default: '0.35'
- id: max_carrier_offset
  label: Max Carrier Offset
  dtype: real
  default: '0.02'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '0'
  hide: ${ 'none' if sample_rate else 'part' }

inputs:
- label: in
  dtype: complex

outputs:
- id: pdus
  domain: message
  optional: true
- id: failed
  domain: message
  optional: true
- id: acks
  domain: message
  optional: true

asserts:
- ${ 2 <= samples_per_symbol <= 10000 or not "Samples/Symbol must be 2 to 10000" }
- ${ 0.1 <= roll_off <= 1 or not "Roll-off must be 0.1 to 1" }
- ${ list_size in [2**n for n in range(nupga._native_codec.MAX_LIST_SIZE.bit_length())] or not "List Size must be a power of two that the decoder has, such as 1, 8 or 32" }
- ${ 0 <= max_carrier_offset <= min(10, (samples_per_symbol - 1) / 2) or not "Max Carrier Offset is in cycles a symbol, from 0 to (Samples/Symbol - 1) / 2 and 10 at most" }
- ${ sample_rate >= 0 or not "Sample Rate must be 0 or more" }

templates:
  imports: from gnuradio import nupga
  make: nupga.burst_receiver(${samples_per_symbol}, ${list_size}, roll_off=${roll_off}, max_carrier_offset=${max_carrier_offset}, sample_rate=(${sample_rate}) or None)

documentation: |-
  Reads raw samples of any scale, straight from a UHD or Soapy source, and finds the Polar Burst Transmitter's bursts in them. It needs no filter, AGC or loop ahead of it.

  The port "pdus" gives the packets that pass their CRC-32, with the metadata rate, size, esn0_db, power_db, carrier_offset, offset and rx_time. For any other, the port "failed" gives that dictionary with a reason, and no data.

  It reads both packet formats. For format 2 it combines a packet's rounds, delivers the packet once, and adds modulation, sequence and round to the metadata. The port "acks" answers each round with a PDU for the transmitter's port of that name.

  Samples/Symbol: the sample rate over the symbol rate. It need not be whole.
  List Size: the longest list to try. Longer lists correct more errors and take more time.
  Max Carrier Offset: how far to search either way, in cycles a symbol: the offset in Hz over the symbol rate. The search's cost grows with it.
  Sample Rate: only for rx_time, from a source that tags rx_time but not rx_rate. Leave it 0 otherwise.

file_format: 1
