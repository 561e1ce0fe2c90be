"""The running system: threads around the decoder, recording and calibration."""
