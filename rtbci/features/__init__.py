"""Features: each turns a window of signal into a vector. A new one is a file and a line in this table."""

FEATURES = {
    "tangent": "rtbci.features.tangent:Tangent",
}
