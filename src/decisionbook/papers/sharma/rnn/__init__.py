"""The trained network of Mante et al. (2013), with which Sharma et al. compare theirs."""
