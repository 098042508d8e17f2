"""What is asked of any result that has forces: yielding, plies, walls and columns."""
