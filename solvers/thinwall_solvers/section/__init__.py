"""Cross-sections: from curves in the y-z plane to constants and warping."""
