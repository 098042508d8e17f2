"""Frames of thin-walled members, with seven freedoms a node (Vlasov's theory)."""
