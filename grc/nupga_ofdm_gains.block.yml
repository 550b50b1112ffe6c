id: nupga_ofdm_gains
label: OFDM Subcarrier Gains
category: '[NUPGA Polar Codes]/Own Modem'
flags: [python]

parameters:
- id: fft_len
  label: FFT Length
  dtype: int
  default: '64'
- id: pilot_carriers
  label: Pilot Carriers
  dtype: raw
  default: '[(-21, -7, 7, 21)]'
- id: pilot_symbols
  label: Pilot Symbols
  dtype: raw
  default: '[(1, 1, 1, -1)]'

inputs:
- label: in
  dtype: complex
  vlen: ${ fft_len }

outputs:
- label: gains
  dtype: complex
  vlen: ${ fft_len }
- id: done
  domain: message
  optional: true

asserts:
- ${ fft_len >= 1 or not "FFT Length is the number of subcarriers" }

templates:
  imports: from gnuradio import nupga
  make: nupga.ofdm_gains(${fft_len}, ${pilot_carriers}, ${pilot_symbols})

documentation: |-
  Reads the symbols of the stock OFDM Channel Estimation, and writes each subcarrier's gain: the frame's estimate, turned by the phase of that symbol's pilots. Send the symbols and the gains through an OFDM Serializer each, into the two inputs of a QAM Demodulator. It then weighs each subcarrier, where the stock equalizer would decide too early.

  Pilot Carriers, Pilot Symbols: as in the OFDM Carrier Allocator.

  For each frame, the port "done" tells a Header/Payload Demux that no payload follows. A frame of a fixed length can so pass it whole, as a header.

  Nothing can change while running.

file_format: 1
