"""The parts of the study that sizes spares and crews."""
