"""The one description of a structure, which every solver starts from."""
