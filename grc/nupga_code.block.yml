id: nupga_code
label: Polar Code
category: '[NUPGA Polar Codes]/Coding'
flags: [python, show_id, not_dsp, disable_bypass]

parameters:
- id: source
  label: Source
  dtype: enum
  default: design
  options: [design, precoded, file, nr_uci, nr_dci, nr_bch, pac, gr_fec]
  option_labels: [Designed, Precoded, File, 5G NR Uplink, 5G NR Downlink, 5G NR Broadcast, PAC,
    gr-fec]
  option_attributes:
    expression:
    - >-
      nupga.design(length, payload, crc=crc, rate_matching=rate_matching,
      pattern=pattern if rate_matching == 'shorten' else 'last',
      construction={'list': order, 'file': order_path}.get(construction, construction),
      design_esn0_db=design_esn0_db, systematic=systematic, interleave=interleave,
      modulation=modulation)
    - nupga.precoded(length, payload, for_list, precoded_crc, modulation or 'bpsk')
    - nupga.load(path)
    - nupga.nr_uci(length, payload)
    - nupga.nr_dci(length, payload, rnti)
    - nupga.nr_bch()
    - nupga.pac(length, payload)
    - >-
      nupga.from_gr_fec(block_size, frozen_positions, frozen_values=frozen_values,
      systematic=systematic)
  hide: ${ 'part' if source == 'design' else 'none' }
- id: length
  label: Length
  dtype: int
  default: '320'
  hide: ${ 'none' if source in ('design', 'precoded', 'nr_uci', 'nr_dci', 'pac') else 'all' }
- id: payload
  label: Payload
  dtype: int
  default: '128'
  hide: ${ 'none' if source in ('design', 'precoded', 'nr_uci', 'nr_dci', 'pac') else 'all' }
- id: crc
  label: CRC
  dtype: raw
  default: "'crc11'"
  options: [None, "'crc6'", "'crc8'", "'crc11'", "'crc16'", "'crc24a'", "'crc24b'", "'crc24c'",
    "'crc32'"]
  option_labels: [None, CRC-6, CRC-8, CRC-11, CRC-16, CRC-24A, CRC-24B, CRC-24C, CRC-32]
  hide: ${ 'none' if source == 'design' else 'all' }
- id: for_list
  label: For List Size
  dtype: int
  default: '32'
  hide: ${ 'none' if source == 'precoded' else 'all' }
- id: precoded_crc
  label: CRC
  dtype: raw
  default: None
  options: [None, "'crc6'", "'crc8'", "'crc11'", "'crc16'", "'crc24c'", "'crc32'"]
  option_labels: [None, CRC-6, CRC-8, CRC-11, CRC-16, CRC-24C, CRC-32]
  hide: ${ 'none' if source == 'precoded' else 'all' }
- id: interleave
  label: Interleave
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if source != 'design' or modulation else 'none' if interleave else 'part' }
- id: modulation
  label: Modulation
  dtype: raw
  default: None
  options: [None, "'bpsk'", "'qpsk'", "'16qam'", "'64qam'", "'256qam'"]
  option_labels: [None, BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM]
  hide: ${ 'all' if source not in ('design', 'precoded') else 'none' if modulation else 'part' }
- id: rate_matching
  label: Rate Matching
  dtype: string
  default: auto
  options: [auto, shorten, extend, puncture, repeat]
  option_labels: [Automatic, Shorten, Extend, Puncture, Repeat]
  hide: ${ 'none' if source == 'design' else 'all' }
- id: pattern
  label: Shortening Pattern
  dtype: raw
  default: "'last'"
  options: ["'last'", "'bit-reversed'", "'pd'"]
  option_labels: [Last, Bit-Reversed, Most Reliable (PD)]
  hide: ${ 'none' if source == 'design' and rate_matching == 'shorten' else 'all' }
- id: construction
  label: Construction
  dtype: enum
  default: nupga
  options: [nupga, ga, bhattacharyya, pw, nr, nupga-product, list, file]
  option_labels: [NUPGA, Gaussian Approximation, Bhattacharyya, Polarization Weight, 5G NR Order,
    NUPGA (Product Rule), Own List, Own File]
  hide: ${ 'all' if source != 'design' else 'part' if construction == 'nupga' else 'none' }
- id: order
  label: Order or Mask
  dtype: raw
  default: '[]'
  hide: ${ 'part' if source == 'design' and construction == 'list' else 'all' }
- id: order_path
  label: Order File
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'design' and construction == 'file' else 'all' }
- id: design_esn0_db
  label: Design Es/N0 (dB)
  dtype: raw
  default: None
  hide: ${ 'all' if source != 'design' else 'part' if design_esn0_db is None else 'none' }
- id: path
  label: File
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'file' else 'all' }
- id: rnti
  label: RNTI
  dtype: int
  default: '0xFFFF'
  hide: ${ 'none' if source == 'nr_dci' else 'all' }
- id: block_size
  label: Block Size (N)
  dtype: int
  default: '8'
  hide: ${ 'none' if source == 'gr_fec' else 'all' }
- id: frozen_positions
  label: Frozen Positions
  dtype: int_vector
  default: '[0, 1, 2, 4]'
  hide: ${ 'none' if source == 'gr_fec' else 'all' }
- id: frozen_values
  label: Frozen Values
  dtype: int_vector
  default: '[]'
  hide: ${ 'part' if source == 'gr_fec' else 'all' }
- id: systematic
  label: Systematic
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if source not in ('design', 'gr_fec') else 'none' if systematic else 'part' }

asserts:
- ${ nupga._companion.allow_typing() }
- ${ source != 'file' or path or not "Choose the code's file" }
- ${ source != 'design' or construction != 'file' or order_path or not "Choose the order's file" }

value: ${ nupga._gnuradio.companion.evaluate(source.expression, globals(), locals()) }

templates:
  imports: from gnuradio import nupga
  var_make: |-
    self.${id} = ${id} = \
    % if source == 'design':
    nupga.design(${length}, ${payload}, crc=${crc}, rate_matching=${rate_matching}, \
    % if pattern != "'last'":
    pattern=${pattern} if ${rate_matching} == 'shorten' else 'last', \
    % endif
    % if construction in ('list', 'file'):
    construction=${ order if construction == 'list' else order_path }, \
    % else:
    construction='${construction}', \
    % endif
    design_esn0_db=${design_esn0_db}, systematic=${systematic}, \
    interleave=${interleave}, modulation=${modulation})\
    % elif source == 'precoded':
    nupga.precoded(${length}, ${payload}, ${for_list}, ${precoded_crc}, ${modulation} or 'bpsk')\
    % elif source == 'pac':
    nupga.pac(${length}, ${payload})\
    % elif source == 'file':
    nupga.load(${path})\
    % elif source == 'nr_uci':
    nupga.nr_uci(${length}, ${payload})\
    % elif source == 'nr_dci':
    nupga.nr_dci(${length}, ${payload}, ${rnti})\
    % elif source == 'nr_bch':
    nupga.nr_bch()\
    % else:
    nupga.from_gr_fec(${block_size}, ${frozen_positions}, frozen_values=${frozen_values}, \
    systematic=${systematic})\
    % endif
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.remake_callback(id) }
  - <%! from gnuradio import nupga %>${ nupga._companion.dependent_callbacks(id) }

documentation: |-
  A polar code, as a variable. Give its ID to the encoder and the decoder; elsewhere use ID.length, ID.payload and ID.rate.

  Source: a code of any size, designed with a CRC or precoded, which needs less signal; one saved by "nupga design"; or one of 5G NR, PAC or gr-fec.
  For List Size: the decoder's list size that a precoded code is tuned for.
  Length: bits sent per frame, 2 to 65536.
  Payload: your bits per frame, without the CRC.
  CRC: helps the list decoder, and tells good frames from bad. A polynomial such as 0x61 works too.
  Interleave: shuffle and whiten the frame. Turn it on for fading, dropouts and any real radio.
  Modulation: design for the bit levels of the QAM Modulator. It includes Interleave.
  Rate Matching: how a power of two is brought to the length. Automatic chooses the best. A variable that holds 'auto', 'shorten', 'extend', 'puncture' or 'repeat' works too.
  Shortening Pattern: a name, or a list of positions.
  Construction: how the information positions are chosen. Your own is a reliability order in either direction, or a mask with 1 for each frozen bit; a file may be text, .npy or AFF3CT's .pc.
  Design Es/N0: None matches it to the code.
  Systematic: the payload appears unchanged among the code bits.
  Block Size, Frozen Positions, Frozen Values: as in gr-fec's POLAR Encoder Definition. A mask may stand for the positions.

  While running, any field that takes a variable can change, such as Length or Payload on a slider, and the blocks follow. A code that does not fit is logged, and the old one stays. Source and Construction cannot change.

file_format: 1
