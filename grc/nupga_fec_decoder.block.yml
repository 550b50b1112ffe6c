id: nupga_fec_decoder
label: Polar Definition for FEC Decoder
category: '[NUPGA Polar Codes]/For gr-fec'
flags: [python, show_id, not_dsp, disable_bypass]

parameters:
- id: code
  label: Code
  dtype: raw
  default: nupga_code_0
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
- id: copies
  label: Parallel Coders
  dtype: int
  default: '1'
  hide: ${ 'none' if copies != 1 else 'part' }

asserts:
- ${ isinstance(code, nupga.Code) or not "Code must be the ID of a Polar Code block" }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024) or not "List Size must be a power of two, 1 to 1024" }
- ${ not adaptive or code.crc or not "Adaptive decoding needs a code with a CRC" }
- ${ 1 <= copies <= 256 or not "Parallel Coders must be 1 to 256" }

value: ${ nupga.fec_decoder(code, list_size, adaptive=adaptive) }

templates:
  imports: from gnuradio import nupga
  var_make: |-
    % if copies() == 1:
    self.${id} = ${id} = nupga.fec_decoder(${code}, ${list_size}, adaptive=${adaptive})
    % else:
    self.${id} = ${id} = [nupga.fec_decoder(${code}, ${list_size}, adaptive=${adaptive}) for _ in range(${copies})]
    % endif

documentation: |-
  The decoder object for gr-fec's blocks: give its ID to one FEC Extended Decoder, FEC Extended Tagged Decoder or FEC Async Decoder. Each of those needs an object of its own. A packet may hold any whole number of the code's frames.

  Code: the ID of a Polar Code block.
  List Size, Adaptive: as in the Polar Decoder.
  Parallel Coders: above 1, a list of that many objects, for the Threading Type of the FEC Extended Decoder.

  Nothing can change while running, not even Code: gr-fec's blocks keep the object that they were given.

file_format: 1
