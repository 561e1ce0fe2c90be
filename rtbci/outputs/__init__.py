"""Where commands go. A new output is a file with one class and a line in this table."""

OUTPUTS = {
    "lsl": "rtbci.outputs.lsl:LslOutput",
    "stdout": "rtbci.outputs.stdout:StdoutOutput",
    "ws": "rtbci.outputs.websocket:WebSocketOutput",
    "udp": "rtbci.outputs.udp:UdpOutput",
    "serial": "rtbci.outputs.serial:SerialOutput",
    "ros": "rtbci.outputs.ros:RosOutput",
    "ros2": "rtbci.outputs.ros2:Ros2Output",
}
