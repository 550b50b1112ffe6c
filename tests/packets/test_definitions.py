"""GRC says what is wrong with a packet block's parameters."""

import pytest

from grc.companion import add_block, errors, new_flowgraph, terminate_ports


@pytest.mark.parametrize(
    ("block_id", "values", "reason"),
    [
        ("nupga_packet_encoder", {"rate": "0.1"}, "Rate must be 0.25 to 1"),
        ("nupga_packet_encoder", {"length_tag": ""}, "Length Tag needs a name"),
        ("nupga_packet_decoder", {"list_size": "3"}, "power of two"),
        ("nupga_packet_encoder", {"max_queue": "0"}, "Max Queue must"),
        ("nupga_burst_transmitter", {"samples_per_symbol": "1"}, "Samples/Symbol must"),
        ("nupga_burst_transmitter", {"roll_off": "35"}, "Roll-off must"),
        ("nupga_burst_transmitter", {"packet_format": "2", "rounds": "0"}, "Rounds must"),
        ("nupga_burst_receiver", {"list_size": "3"}, "power of two"),
        ("nupga_burst_receiver", {"max_carrier_offset": "1000"}, "in cycles a symbol"),
    ],
)
def test_a_wrong_parameter_is_explained(block_id, values, reason):
    graph = new_flowgraph()
    block = add_block(graph, block_id, **values)
    terminate_ports(graph, block)
    assert reason in errors(block)
