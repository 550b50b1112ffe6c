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
- id: frequency_offset
  label: Frequency Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency_offset else 'part' }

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
- id: symbols
  domain: message
  optional: true
- id: raw_symbols
  domain: message
  optional: true
- id: status
  domain: message
  optional: true

asserts:
- ${ 2 <= samples_per_symbol <= 10000 or not "Samples/Symbol must be 2 to 10000" }
- ${ 0.1 <= roll_off <= 1 or not "Roll-off must be 0.1 to 1" }
- ${ list_size in [2**n for n in range(nupga._native_codec.MAX_LIST_SIZE.bit_length())] or not "List Size must be a power of two that the decoder has, such as 1, 8 or 32" }
- ${ 0 <= max_carrier_offset <= min(10, (samples_per_symbol - 1) / 2) or not "Max Carrier Offset is in cycles a symbol, from 0 to (Samples/Symbol - 1) / 2 and 10 at most" }
- ${ sample_rate >= 0 or not "Sample Rate must be 0 or more" }
- ${ abs(frequency_offset) <= sample_rate / 2 or not "Frequency Offset needs a Sample Rate, and must be within half of it" }

templates:
  imports: from gnuradio import nupga
  make: nupga.burst_receiver(${samples_per_symbol}, ${list_size}, roll_off=${roll_off}, max_carrier_offset=${max_carrier_offset}, sample_rate=(${sample_rate}) or None, frequency_offset=${frequency_offset})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_list_size', list_size) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_max_carrier_offset', max_carrier_offset) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_frequency_offset', frequency_offset) }

documentation: |-
  Reads raw samples of any scale, straight from a UHD or Soapy source, and finds the Polar Burst Transmitter's bursts in them. It needs no filter, AGC or loop ahead of it.

  The port "pdus" gives the packets that pass their CRC-32, with the metadata rate, size, esn0_db, power_db, carrier_offset, offset, rx_time, evm, echoes, tones, blanked and iq_swapped. For any other, the port "failed" gives that dictionary with a reason, and no data.

  It reads both packet formats. For format 2 it combines a packet's rounds, delivers the packet once, and adds modulation, sequence and round to the metadata. The port "acks" answers each round with a PDU for the transmitter's port of that name.

  The ports "symbols" and "raw_symbols" give each burst's body after and before correction, for a QT GUI Constellation Sink of the type Complex Message. The port "status" gives the counts and the noise floor. Strong bursts that do not synchronize get a line in the log, with the settings that they seem to need.

  Samples/Symbol: the sample rate over the symbol rate. It need not be whole.
  List Size: the longest list to try. Longer lists correct more errors and take more time.
  Max Carrier Offset: how far to search either way, in cycles a symbol: the offset in Hz over the symbol rate. The search's cost grows with it.
  Sample Rate: that of this block's input, or 0. Frequency Offset needs it. So does rx_time, unless the source tags rx_rate and no resampler follows it.
  Frequency Offset: where the signal lies from the input's centre. The search is centred there.

  While running, only List Size, Max Carrier Offset and Frequency Offset can change.

file_format: 1
