"""The nine experiments of Bastani et al. (2022), recomputed."""
