"""Arrays that people save from MATLAB and Python, and other files in HDF5."""
