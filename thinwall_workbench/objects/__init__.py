"""Document objects. Module, class and property names here are part of the file format."""
