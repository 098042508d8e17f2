"""What a result keeps of its solution, and the deformed shape that is drawn from it."""
