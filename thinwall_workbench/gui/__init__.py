"""Commands, panels and 3D pictures: the only place that imports Qt or Coin."""
