"""What every solver gives back, and the balance of its loads and reactions."""
