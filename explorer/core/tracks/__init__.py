"""What lies along a reference: genes, sites, and how each haplotype compares with it."""
