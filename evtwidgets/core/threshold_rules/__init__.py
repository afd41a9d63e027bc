"""Rules that choose a threshold. Each turns a TailSample into a Proposal."""
