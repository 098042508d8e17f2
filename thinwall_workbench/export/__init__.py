"""Results as reports, tables and meshes. What a user typed stays text in all of them."""
