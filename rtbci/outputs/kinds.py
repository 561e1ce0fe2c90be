"""The outputs by their name in `--output`. A new one is a file with one class, and a line here."""

OUTPUTS = {
    "lsl": "rtbci.outputs.lsl:LslOutput",
    "stdout": "rtbci.outputs.stdout:StdoutOutput",
    "ws": "rtbci.outputs.websocket:WebSocketOutput",
    "udp": "rtbci.outputs.udp:UdpOutput",
    "serial": "rtbci.outputs.serial:SerialOutput",
    "ros": "rtbci.outputs.ros:RosOutput",
    "ros2": "rtbci.outputs.ros2:Ros2Output",
}
