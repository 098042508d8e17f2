"""Members as shells: their walls meshed, among the beams of the rest of the frame."""
