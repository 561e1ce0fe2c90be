"""Where commands go. A new output is a file with one class and a line in this table."""

OUTPUTS = {
    "lsl": "rtbci.outputs.lsl:LslOutput",
    "stdout": "rtbci.outputs.stdout:StdoutOutput",
}
