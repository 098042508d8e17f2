"""The functions of the macro API. Each is one undo step, and leaves nothing behind if it fails."""
