id: nupga_fec_encoder
label: Polar Definition for FEC Encoder
category: '[NUPGA Polar Codes]/For gr-fec'
flags: [python, show_id, not_dsp, disable_bypass]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
- id: copies
  label: Parallel Coders
  dtype: int
  default: '1'
  hide: ${ 'none' if copies != 1 else 'part' }

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ 1 <= copies <= 256 or not "Parallel Coders must be 1 to 256" }

value: ${ nupga.fec_encoder(code) }

templates:
  imports: from gnuradio import nupga
  var_make: |-
    % if copies() == 1:
    self.${id} = ${id} = nupga.fec_encoder(${code})
    % else:
    self.${id} = ${id} = [nupga.fec_encoder(${code}) for _ in range(${copies})]
    % endif

documentation: |-
  The encoder object for gr-fec's blocks: give its ID to one FEC Extended Encoder, FEC Extended Tagged Encoder or FEC Async Encoder. Each of those needs an object of its own. A packet may hold any whole number of the code's frames.

  Code: the ID of a Polar Code block.
  Parallel Coders: above 1, a list of that many objects, for the Threading Type of the FEC Extended Encoder.

  Nothing can change while running, not even Code: gr-fec's blocks keep the object that they were given.

file_format: 1
