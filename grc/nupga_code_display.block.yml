id: nupga_code_display
label: Polar Code Display
category: '[NUPGA Polar Codes]/Study'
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
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ -100 <= ebn0_db <= 100 or not "Eb/N0 must be -100 to 100 dB" }

templates:
  imports: from gnuradio import nupga
  make: |-
    nupga.code_display(${code}, ${ebn0_db})
    if hasattr(self, 'top_layout'):
        self._${id}_win = self.${id}.widget()
        ${(gui_hint() % ('self._%s_win' % id)).replace('\n', '\n    ')}
  callbacks:
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_code', code) }
  - <%! from gnuradio import nupga %>${ nupga._companion.callback(id, 'set_ebn0_db', ebn0_db) }

documentation: |-
  Draws a code in the flowgraph's window: its mother length, the bits that are shortened, punctured, repeated or extended, and the reliability of each bit channel, with those marked that carry the payload. It needs Matplotlib.

  Eb/N0: the reliabilities are those in white noise of this level, by the Gaussian approximation.

  While running, Code and Eb/N0 can change.

file_format: 1
