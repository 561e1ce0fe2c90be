"""The features by the name that a recipe gives them. A new one is a file and a line here."""

FEATURES = {
    "tangent": "rtbci.features.tangent:Tangent",
    "asymmetry": "rtbci.features.asymmetry:Asymmetry",
    "wavelet-statistics": "rtbci.features.wavelet_statistics:WaveletStatistics",
    "bandpower": "rtbci.features.bandpower:BandPower",
    "parseval": "rtbci.features.parseval:Parseval",
    "csp": "rtbci.features.csp:Csp",
    "packet-csp": "rtbci.features.packet_csp:PacketCsp",
    "packet-statistics": "rtbci.features.packet_statistics:PacketStatistics",
    "wavelet-energy": "rtbci.features.wavelet_energy:WaveletEnergy",
}
