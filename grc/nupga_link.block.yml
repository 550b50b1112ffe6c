id: nupga_link
label: Simulated Polar Link
category: '[NUPGA Polar Codes]/Simulation'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: ebn0_db
  label: Eb/N0 (dB)
  dtype: real
  default: '2.5'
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
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: ${ 'none' if threads != 1 else 'part' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: packed
  label: Packed Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if packed else 'part' }
- id: verdicts
  label: Verdict Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: risks
  label: Risk Output
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- label: in
  dtype: byte
- id: code
  domain: message
  optional: true

outputs:
- label: out
  dtype: byte
- label: ok
  dtype: byte
  hide: ${ not (verdicts or risks) }
- label: risk
  dtype: float
  hide: ${ not risks }

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ ebn0_db >= -100 or not "Eb/N0 must be -100 dB or more" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }
- ${ max_risk is None or 0 < max_risk <= 1 or not "Max Risk is a probability above 0, or None" }
- ${ not adaptive or code.crc or max_risk or not "Adaptive decoding needs a code with a CRC, or Max Risk" }
- ${ 1 <= threads <= 256 or not "Threads must be 1 to 256" }
- ${ 0 <= seed < 2**64 or not "Seed must be 0 to 2**64 - 1" }
- ${ not packed or code.payload % 8 == 0 or not "A packed payload must be a multiple of 8 bits" }

templates:
  imports: from gnuradio import nupga
  make: >-
    nupga.link_bb(${code}, ${ebn0_db}, list_size=${list_size}, adaptive=${adaptive},
    threads=${threads}, seed=${seed}, packed=${packed}, verdicts=${verdicts},
    max_risk=${max_risk}, risks=${risks})
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_ebn0_db', ebn0_db) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_list_size', list_size) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code) }

documentation: |-
  A whole simulated link: Polar Encoder, BPSK Modulator, AWGN Channel and Polar Decoder, with the parameters of those blocks. Reads payload bits and writes them as decoded.

  Verdict Output: adds the decoder's output "ok".
  Risk Output: adds that and "risk".

  While running, only Code, Eb/N0 and List Size can change.

file_format: 1
