"""LabChart's exports."""
