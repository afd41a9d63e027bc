"""The parts of PortfolioViewer."""
