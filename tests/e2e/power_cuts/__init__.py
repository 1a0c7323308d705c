"""Records a daemon's writes, and plots on from what a power cut could leave of them."""
