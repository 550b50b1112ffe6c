id: nupga_burst_transmitter
label: Polar Burst Transmitter
category: '[NUPGA Polar Codes]'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: real
  default: '4'
- id: rate
  label: Rate
  dtype: real
  default: '0.5'
- id: roll_off
  label: Roll-off
  dtype: real
  default: '0.35'
- id: length_tag
  label: Length Tag
  dtype: string
  default: packet_len
- id: rate_from_metadata
  label: Rate From Metadata
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate_from_metadata else 'none' }
- id: max_queue
  label: Max Queue
  dtype: int
  default: '100000'
  hide: part

inputs:
- id: pdus
  domain: message
- id: rate
  domain: message
  optional: true

outputs:
- label: out
  dtype: complex

asserts:
- ${ 2 <= samples_per_symbol <= 10000 or not "Samples/Symbol must be 2 to 10000" }
- ${ 0.1 <= roll_off <= 1 or not "Roll-off must be 0.1 to 1" }
- ${ 0.25 <= rate <= 1 or not "Rate must be 0.25 to 1" }
- ${ length_tag or not "Length Tag needs a name, such as packet_len" }
- ${ max_queue >= 1 or not "Max Queue must be 1 or more" }

templates:
  imports: from gnuradio import nupga
  make: nupga.burst_transmitter(${samples_per_symbol}, ${rate}, roll_off=${roll_off}, length_tag=${length_tag}, rate_from_metadata=${rate_from_metadata}, max_queue=${max_queue})
  callbacks:
  - set_rate(${rate})

documentation: |-
  Reads PDUs of 1 to 2044 bytes and writes each as a burst of BPSK with root-raised-cosine pulses, ready for a UHD or Soapy sink. No magnitude exceeds 0.9, and nothing is written between bursts.

  Samples/Symbol: the sample rate over the symbol rate. It need not be whole.
  Rate: 0.25 to 1. It can change while running, here or by a number at the port "rate". The receiver follows by itself.
  Length Tag: the key of a tag on each burst's first sample that holds its length in samples. That sample also gets tx_sob and the PDU's metadata, such as tx_time, and the last gets tx_eob.
  Rate From Metadata: choose No to send received PDUs on at this block's rate, and not at the one that they came with.
  Max Queue: how many PDUs may wait for the output. More are dropped, logged and counted.

file_format: 1
