id: nupga_packet_log
label: Packet Log
category: '[NUPGA Polar Codes]/Radio'
flags: [python]

parameters:
- id: label
  label: Label
  dtype: string
  default: Packets
- id: lines
  label: Lines
  dtype: int
  default: '100'
  hide: part
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: '0'
  hide: ${ 'none' if symbol_rate else 'part' }
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- id: pdus
  domain: message

asserts:
- ${ lines >= 1 or not "Lines must be 1 or more" }
- ${ symbol_rate >= 0 or not "Symbol Rate is in symbols a second, or 0" }

templates:
  imports: from gnuradio import nupga
  make: |-
    nupga.packet_log(${lines}, (${symbol_rate}) or None)
    if hasattr(self, 'top_layout'):
        self._${id}_win = self.${id}.widget(${label})
        ${(gui_hint() % ('self._%s_win' % id)).replace('\n', '\n    ')}

documentation: |-
  Shows a line for each packet: its bytes as text or in hex, and its Es/N0. Connect a receiver's port "failed" too, and lost packets get a line with the reason. In a flowgraph without a window, the lines are printed.

  Lines: how many the window keeps.
  Symbol Rate: if it is not 0, each line has the carrier offset in Hz.

  Nothing can change while running.

file_format: 1
