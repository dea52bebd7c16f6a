"""This package runs the whole programme on demand, to forecast what is coming and to rank what drives the risk."""
