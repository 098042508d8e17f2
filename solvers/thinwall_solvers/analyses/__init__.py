"""One function for each kind of analysis: from a Model and options to checked Results."""
