"""What a site is and why it is there: kinds, causes, motifs, and why not."""
